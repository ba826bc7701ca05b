import { dirname, join } from 'node:path';
import { resultExtensionOf, splitName } from '../../formats/index.ts';
import { FileKeys } from '../files/identity.ts';
import { CLEANED_SUFFIX } from '../files/names.ts';
import type { Input } from '../files/search.ts';
import { readIntactRecord } from '../results/record.ts';
import { mapAtOnce } from '../workers/waiting.ts';
import { isOptional, originalStemOf } from './inputs.ts';

/** An input, and where its result goes. */
export interface Planned extends Input {
  readonly input: string;
  readonly output: string;
  /** Whether the result would take the input's place. */
  readonly isInPlace: boolean;
  /** Whether its `problem` is that the result's name belongs to another file of the job. */
  readonly clashes?: boolean;
  /** Whether it is passed over, and does not fail, if it cannot be opened. */
  readonly isOptional?: boolean;
}

export interface Destination {
  /** By default, each result lies beside its input. */
  readonly folder?: string;
  /** In place of a folder, for one input. */
  readonly file?: string;
  readonly suffix?: string;
  /** The setting. A result is a TIFF if the input's format cannot have it. */
  readonly bitDepthOf?: (input: Input) => unknown;
  /** Whether files may be replaced that Kindred cannot show that it wrote. */
  readonly overwrite?: boolean;
  /** What else the job reads, such as a mask. No result replaces these either. */
  readonly alsoRead?: readonly string[];
}

interface Entry {
  plan: Planned;
  readonly inputKey: string;
  readonly outputKey: string;
}

/** `NAME-denoised.EXT`, beside the input. */
export function defaultOutput(path: string, suffix = CLEANED_SUFFIX, bitDepth?: unknown): string {
  return join(dirname(path), splitName(path).stem + suffix + resultExtensionOf(path, bitDepth));
}

/**
 * Names each result, beside its input or at its relative path in a folder. There is one plan for
 * each input, in their order. Those whose result would replace another input, or share a name
 * with another result, have a `problem`.
 */
export async function planOutputs(
  inputs: readonly Input[],
  destination: Destination = {},
): Promise<Planned[]> {
  const { folder, file, suffix, bitDepthOf, alsoRead = [] } = destination;
  const keys = new FileKeys();
  const entries = await mapAtOnce(inputs, async (found): Promise<Entry> => {
    const { path, relative } = found;
    const bitDepth = bitDepthOf?.(found);
    const output =
      file ??
      (folder
        ? defaultOutput(join(folder, relative), '', bitDepth)
        : defaultOutput(path, suffix, bitDepth));
    const [inputKey, outputKey] = await Promise.all([keys.of(path), keys.of(output)]);
    const plan = {
      ...found,
      input: path,
      output,
      isInPlace: inputKey === outputKey,
      isOptional: isOptional(found),
    };
    return { plan, inputKey, outputKey };
  });
  const readers = new Map<string, Entry>();
  for (const entry of entries) {
    if (isLive(entry) || !readers.has(entry.inputKey)) readers.set(entry.inputKey, entry);
  }
  const others = new Map(
    await mapAtOnce(alsoRead, async (path) => [await keys.of(path), path] as const),
  );

  for (const entry of entries) {
    if (!isLive(entry)) continue;
    const victim = entry.plan.isInPlace ? undefined : readers.get(entry.outputKey);
    const other = others.get(entry.outputKey);
    if (other !== undefined)
      refuse(entry, `its result would replace ${other}, which the job reads.`);
    else if (victim) await settle(entry, victim, { keys, overwrite: destination.overwrite });
  }
  refuseSharedNames(entries.filter(isLive));
  return entries.map(({ plan }) => plan);
}

function isLive({ plan }: Entry): boolean {
  return plan.problem === undefined && plan.passedOver === undefined;
}

/** `victim` has the name of the result of `entry`. A shell's wildcard picks up earlier results. */
async function settle(
  entry: Entry,
  victim: Entry,
  { keys, overwrite }: { keys: FileKeys; overwrite?: boolean },
): Promise<void> {
  const { input, isInPlace } = victim.plan;
  const record = await readIntactRecord(input);
  const isRecorded =
    record && !record.isInPlace && (await keys.of(record.source)) === entry.inputKey;
  // Without a record it only looks like a result, and so nothing may replace it.
  const isLikely = !overwrite && (isInPlace || originalStemOf(input) !== undefined);
  if (!isRecorded && !isLikely) {
    return refuse(entry, `its result would replace ${input}, which is an input too.`);
  }
  const passedOver = `This ${isRecorded ? 'is' : 'has the name of'} the result of ${entry.plan.input}.`;
  if (isLive(victim)) victim.plan = { ...victim.plan, passedOver };
}

function refuseSharedNames(entries: readonly Entry[]): void {
  const claims = new Map<string, Entry>();
  const [optional, owed] = [true, false].map((is) =>
    entries.filter(({ plan }) => plan.isOptional === is),
  );
  for (const entry of [...owed, ...optional]) {
    const rival = claims.get(entry.outputKey);
    if (!rival) {
      claims.set(entry.outputKey, entry);
      continue;
    }
    const both = `${rival.plan.input} and ${entry.plan.input} would both be saved as ${entry.plan.output}.`;
    const advice = 'Rename one, or give the folder that holds both.';
    for (const each of entry.plan.isOptional ? [entry] : [rival, entry])
      mark(each, `${both} ${advice}`);
  }
}

function refuse(entry: Entry, cause: string): void {
  mark(entry, `${entry.plan.input}: ${cause} Choose another output.`);
}

function mark(entry: Entry, problem: string): void {
  const { plan } = entry;
  entry.plan = plan.isOptional
    ? { ...plan, passedOver: problem }
    : { ...plan, problem, clashes: true };
}
