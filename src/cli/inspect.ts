import { resolve } from 'node:path';
import { Command } from 'commander';
import type { Remark } from '../core/advice.ts';
import { KindredError } from '../core/errors.ts';
import { describeNoise } from '../core/noise/describe.ts';
import type { NoiseModel } from '../core/noise/model.ts';
import { DEFAULT_SETTINGS, type Settings } from '../core/denoise/settings.ts';
import {
  createEngine,
  DIALECT_NAMES,
  describeFailure,
  saveRecipe,
  tryDenoising,
} from '../engine/index.ts';
import type { Layout, Metadata } from '../engine/index.ts';
import { counted, printJson, printTable, say } from './terminal.ts';
import { somePath } from './values.ts';
import { STAMP } from './version.ts';
import { forTerminal } from './wording.ts';

const BLOCKS = ['icc', 'exif', 'xmp', 'iptc'] as const;
const AXES: Partial<Record<string, string>> = {
  c: 'channel',
  z: 'slice',
  t: 'time point',
  other: 'step',
};
const COLOURS = { grey: 'grey', rgb: 'RGB', cmyk: 'CMYK', separate: 'separate channels' };
const KINDS = { uint: 'unsigned', int: 'signed', float: 'float' };
const LONGEST_DESCRIPTION = 200;

interface InspectFlags {
  readonly json?: boolean;
  readonly dark?: string;
  readonly saveRecipe?: string;
  readonly overwrite?: boolean;
}

interface Findings {
  readonly layout: Layout;
  readonly metadata: Metadata;
  readonly noise: readonly NoiseModel[];
  readonly removedStructure: readonly (number | null)[];
  /** Those that denoising would give. */
  readonly warnings: readonly Remark[];
}

/** A row without a value is left out. */
type Row = readonly [string, string | false | undefined];

export function inspectCommand(): Command {
  return new Command('inspect')
    .description("show a picture's layout, metadata and measured noise")
    .argument('<file>', 'a picture or a stack', somePath)
    .option('--json', 'print one object')
    .option('--dark <stack>', 'dark frames, whose offsets are taken off first', somePath)
    .option('--save-recipe <file>', 'save the measured noise, to treat many files alike', somePath)
    .option('--overwrite', 'replace the recipe if it exists')
    .action(inspect);
}

async function inspect(path: string, flags: InspectFlags): Promise<void> {
  const settings = { ...DEFAULT_SETTINGS, ...(flags.dark && { dark: resolve(flags.dark) }) };
  const findings = await examine(path, settings);
  const { layout, metadata, noise, removedStructure } = findings;
  if (flags.json) {
    printJson({
      input: path,
      ...layout,
      metadata: plainMetadata(metadata),
      noise,
      removedStructure,
      warnings: findings.warnings.map(forTerminal),
      ...STAMP,
    });
  } else {
    const rows: Row[] = [['File', path], ...layoutRows(findings), ...metadataRows(metadata)];
    printTable([...rows, ...noiseRows(findings)].flatMap(([a, b]) => (b ? [[a, b] as const] : [])));
  }
  if (flags.saveRecipe === undefined) return;
  if (noise.every(({ kind }) => kind === 'unknown')) {
    throw new KindredError(`${path}: no noise could be measured, so no recipe was saved.`);
  }
  await saveRecipe(flags.saveRecipe, { settings, noise }, flags);
  say(`The recipe is saved as ${flags.saveRecipe}.`);
}

async function examine(path: string, settings: Settings): Promise<Findings> {
  const engine = createEngine({ threads: 1, ownsProcess: true });
  try {
    const document = await engine.open(path);
    const trial = await tryDenoising(document, { settings }).finally(() => document.close());
    const { noise = [], removedStructure = [], warnings } = trial;
    return {
      layout: document.layout,
      metadata: document.metadata,
      noise,
      removedStructure,
      warnings,
    };
  } catch (cause) {
    throw new KindredError(describeFailure(path, cause), { cause });
  } finally {
    await engine.close();
  }
}

/** With sizes in place of bytes. */
function plainMetadata(metadata: Metadata): object {
  const { description, dialect, pixelSize, frameInterval } = metadata;
  const channels = metadata.channels.map(({ lut, ...rest }) => ({ ...rest, hasLut: Boolean(lut) }));
  const bytes = Object.fromEntries(BLOCKS.map((name) => [name, metadata[name]?.length ?? 0]));
  return { description, dialect, pixelSize, frameInterval, channels, bytes };
}

function layoutRows({ layout, metadata: { dialect } }: Findings): Row[] {
  const { format, width, height, sampleType, colour, alpha, orientation, axes } = layout;
  const samples = [
    `${sampleType.bits}-bit ${KINDS[sampleType.kind]}`,
    COLOURS[colour],
    alpha !== 'none' && `${alpha} alpha`,
    layout.minIsWhite && '0 is white',
  ];
  return [
    ['Format', format.toUpperCase() + (dialect ? ` (${DIALECT_NAMES[dialect]})` : '')],
    ['Size', `${width} × ${height}`],
    ['Samples', samples.filter(Boolean).join(', ')],
    ['Orientation', orientation !== 1 && `${orientation} (EXIF)`],
    ['Planes', axes.map(({ name, size }) => counted(size, AXES[name] ?? name)).join(' × ')],
  ];
}

function metadataRows(metadata: Metadata): Row[] {
  const { pixelSize, frameInterval, channels, description = '' } = metadata;
  const brief = (value: number): number => Number(value.toPrecision(6));
  const sides = [pixelSize?.x, pixelSize?.y, pixelSize?.z].filter((side) => side !== undefined);
  const blocks = BLOCKS.filter((name) => metadata[name]).map((name) => name.toUpperCase());
  const text = description.replace(/\s+/g, ' ').trim();
  return [
    ['Pixel size', pixelSize && `${sides.map(brief).join(' × ')} ${pixelSize.unit}`],
    ['Interval', frameInterval !== undefined && `${brief(frameInterval)} s`],
    ['Channels', channels.some(({ name }) => name) && channels.map(({ name }) => name).join(', ')],
    ['Metadata', blocks.join(', ')],
    ['Description', text.slice(0, LONGEST_DESCRIPTION) + (text[LONGEST_DESCRIPTION] ? '…' : '')],
  ];
}

function noiseRows({ noise, removedStructure, warnings }: Findings): Row[] {
  const channels = noise.flatMap((model, channel): Row[] => {
    const share = removedStructure[channel];
    const label = noise.length > 1 ? `Noise, channel ${channel + 1}` : 'Noise';
    return [
      [label, describeNoise(model)],
      [
        '',
        share !== null &&
          `Of what denoising removes, ${Math.round(100 * share)}% looks like structure.`,
      ],
    ];
  });
  const isMeasured = noise.some(({ kind }) => kind !== 'unknown');
  return [
    ...channels,
    ...warnings.map((each): Row => ['Warning', isMeasured && forTerminal(each)]),
  ];
}
