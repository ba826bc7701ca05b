import { basename } from 'node:path';
import { KindredError } from '../core/errors.ts';
import type { Attachment, Recipe } from '../protocol/index.ts';
import type { Repair } from '../engine/index.ts';
import type { Chooser } from './chooser.ts';

const NOT_CHOSEN = {
  mask: 'Choose a mask: a picture of the same size, black but for the missing pixels.',
  kernel: 'Choose a kernel: a small picture of one blurred point, bright on black.',
};

/** Turns the window's repairs, which name files by id, into the engine's. */
export class Repairs {
  private readonly paths: string[] = [];

  constructor(private readonly chooser: Chooser) {}

  /** A file that is chosen again gets a new id, and so is read again. */
  attach(path: string): Attachment {
    return { id: this.paths.push(path) - 1, name: basename(path) };
  }

  async of({ repair, settings: { sigma } }: Recipe): Promise<Repair | undefined> {
    switch (repair?.kind) {
      case 'mask':
        return { kind: 'mask', mask: await this.pathOf(repair), method: repair.method };
      case 'kernel':
        return { kind: 'blur', kernel: await this.pathOf(repair), sigma };
      case 'gaussian':
      case 'box':
        return { kind: 'blur', kernel: `${repair.kind}:${repair.size}`, sigma };
      default:
        return repair && { kind: 'jpeg' };
    }
  }

  private pathOf({ kind, file }: { kind: 'mask' | 'kernel'; file?: Attachment }): Promise<string> {
    const path = file && this.paths.at(file.id);
    if (!path) throw new KindredError(NOT_CHOSEN[kind]);
    return this.chooser.admit(path);
  }
}
