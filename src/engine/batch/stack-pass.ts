import { lstat } from 'node:fs/promises';
import {
  blankPlane,
  explainFileError,
  type Member,
  openPicture,
  type PictureWriter,
  type Samples,
} from '../../formats/index.ts';
import type { Ingredients } from '../results/provenance.ts';
import type { Rendering } from '../results/rendering.ts';
import { type Saved, type SaveOptions, saveResult } from '../results/saving.ts';
import { abortable, type Turn } from '../workers/waiting.ts';

/** A promise that is settled from outside. Nobody need wait for it. */
export class Latch<T = void> {
  open!: (value: T) => void;
  fail!: (reason: unknown) => void;
  readonly promise = new Promise<T>((resolve, reject) => {
    [this.open, this.fail] = [resolve, reject];
  });

  constructor() {
    this.promise.catch(() => {});
  }
}

/** One file's result, which is opened only when its first plane is clean. */
interface Sink {
  readonly begun: Latch<Rendering>;
  /** Nothing, once the file has failed or been cancelled. */
  readonly writer: Latch<PictureWriter | undefined>;
  readonly filled: Latch;
  readonly onPlane: () => void;
  isGone: boolean;
}

export interface MemberFile extends Member {
  readonly ingredients: Ingredients;
  readonly isInPlace: boolean;
  /** Told of what must be closed before the file can be replaced. */
  readonly onOpen: (close: () => Promise<void>) => void;
}

/** One pass over a stack, which hands each clean plane to the result of the file that it came from. */
export class StackPass {
  private readonly places = new Map<number, { sink: Sink; own: number }>();
  private readonly ended = new Latch();
  private hasWarned = false;

  get isWanted(): boolean {
    return this.places.size > 0;
  }

  /** `onAsked` is called once the pass knows of the file, and must be before it is `run`. */
  async save(
    file: MemberFile,
    path: string,
    options: SaveOptions & Turn,
    onAsked: () => void,
  ): Promise<Saved> {
    const { ingredients, planes } = file;
    if (!options.overwrite && (await lstat(path).catch(() => undefined)))
      throw explainFileError(
        Object.assign(new Error(), { code: 'EEXIST', syscall: 'open' }),
        path,
        'write',
      );
    const count = planes.filter((plane) => plane !== undefined).length;
    let written = 0;
    const sink: Sink = {
      begun: new Latch(),
      writer: new Latch(),
      filled: new Latch(),
      isGone: false,
      onPlane() {
        options.onProgress?.({ fraction: ++written / count });
        if (written === count) sink.filled.open();
      },
    };
    planes.forEach((plane, own) => plane !== undefined && this.places.set(plane, { sink, own }));
    onAsked();
    try {
      const rendering = await abortable(sink.begun.promise, options.signal);
      const stored = await openPicture(ingredients.source.path);
      file.onOpen(() => stored.close());
      const picture = rendering.resultPicture(stored);
      const fill = async (writer: PictureWriter): Promise<Saved> => {
        for (const [own, plane] of planes.entries())
          if (plane === undefined) await writer.writePlane(own, blankPlane(picture.layout));
        sink.writer.open(writer);
        await sink.filled.promise;
        // Its neighbours still need the original.
        if (file.isInPlace) await this.ended.promise;
        return this.findingsOf(rendering);
      };
      return await saveResult({ ingredients, picture, fill }, path, options);
    } finally {
      sink.isGone = true;
      sink.writer.open(undefined);
    }
  }

  /** Never rejects: a failure is that of every file that is still waiting. */
  async run(
    render: () => Promise<Rendering>,
    turn: Turn,
    release: () => Promise<void>,
  ): Promise<void> {
    try {
      const rendering = await render();
      const take = (index: number, samples: Samples): Promise<void> =>
        this.take(rendering, index, samples);
      await rendering
        .forEachPlane(take, { ...turn, isWanted: (index) => this.places.has(index) })
        .finally(release);
      this.ended.open();
    } catch (error) {
      this.ended.fail(error);
      for (const { sink } of this.places.values())
        for (const latch of [sink.begun, sink.filled]) latch.fail(error);
    }
  }

  private async take(rendering: Rendering, index: number, samples: Samples): Promise<void> {
    const place = this.places.get(index);
    if (!place) return;
    const { sink, own } = place;
    sink.begun.open(rendering);
    const writer = await sink.writer.promise;
    if (!sink.isGone) await writer?.writePlane(own, samples).then(sink.onPlane, sink.filled.fail);
  }

  /** What holds for the whole stack is said once, and not for each of a thousand files. */
  private async findingsOf(rendering: Rendering): Promise<Saved> {
    const isFirst = !this.hasWarned;
    this.hasWarned = true;
    const findings = await rendering.findings();
    return { ...findings, warnings: isFirst ? findings.warnings : [] };
  }
}
