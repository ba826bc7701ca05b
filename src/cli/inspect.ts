import { resolve } from 'node:path';
import { Command } from 'commander';
import type { Remark } from '../core/advice.ts';
import { KindredError } from '../core/errors.ts';
import { describeNoise } from '../core/noise/describe.ts';
import type { NoiseModel } from '../core/noise/model.ts';
import { FILE_SETTINGS } from '../core/settings/files.ts';
import { DEFAULT_SETTINGS, type Settings } from '../core/denoise/settings.ts';
import {
  createEngine,
  DIALECT_NAMES,
  describeFailure,
  type SeriesSummary,
  parseAxes,
  saveRecipe,
  summariseSeries,
  tryDenoising,
} from '../engine/index.ts';
import type { Layout, Metadata } from '../engine/index.ts';
import { asUsage } from './exit.ts';
import { counted, printJson, printTable, say } from './terminal.ts';
import { somePath, wholeNumber } from './values.ts';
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
  readonly series?: number;
  readonly axes?: string;
  readonly saveRecipe?: string;
  readonly overwrite?: boolean;
}

interface Findings {
  readonly series: readonly SeriesSummary[];
  /** Which of them the rest is about, unless it is about all. */
  readonly shown?: number;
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
    .option(
      '--series <n>',
      'the series to show, counted from 1; by default the first',
      wholeNumber(1, FILE_SETTINGS.series.max),
    )
    .option('--axes <list>', FILE_SETTINGS.axes.help)
    .option('--dark <stack>', 'dark frames, whose offsets are taken off first', somePath)
    .option('--save-recipe <file>', 'save the measured noise, to treat many files alike', somePath)
    .option('--overwrite', 'replace the recipe if it exists')
    .action(inspect);
}

async function inspect(path: string, flags: InspectFlags): Promise<void> {
  const { dark, axes } = flags;
  if (axes !== undefined) await asUsage(() => Promise.resolve(parseAxes(axes)));
  const settings = {
    ...DEFAULT_SETTINGS,
    ...(dark && { dark: resolve(dark) }),
    ...(axes && { axes }),
  };
  const findings = await examine(path, settings, flags.series);
  const { layout, metadata, noise, removedStructure } = findings;
  if (flags.json) {
    printJson({
      input: path,
      ...layout,
      metadata: plainMetadata(metadata),
      series: findings.series.map(plainSeries),
      noise,
      removedStructure,
      warnings: findings.warnings.map(forTerminal),
      ...STAMP,
    });
  } else {
    const rows: Row[] = [
      ['File', path],
      ...seriesRows(findings),
      ...layoutRows(findings),
      ...metadataRows(metadata),
    ];
    printTable([...rows, ...noiseRows(findings)].flatMap(([a, b]) => (b ? [[a, b] as const] : [])));
  }
  if (flags.saveRecipe === undefined) return;
  if (noise.every(({ kind }) => kind === 'unknown')) {
    throw new KindredError(`${path}: no noise could be measured, so no recipe was saved.`);
  }
  await saveRecipe(flags.saveRecipe, { settings, noise }, flags);
  say(`The recipe is saved as ${flags.saveRecipe}.`);
}

async function examine(path: string, settings: Settings, chosen?: number): Promise<Findings> {
  const engine = createEngine({ threads: 1, ownsProcess: true });
  try {
    const series = await summariseSeries(path);
    // A file of a set is shown as the stack that it belongs to.
    const usual = series.findIndex(({ isOwn }) => isOwn);
    const shown = chosen ? chosen - 1 : usual < 0 ? undefined : usual;
    const document = await engine.open(path, { series: shown, axes: settings.axes });
    const trial = await tryDenoising(document.specimen, { settings }).finally(() =>
      document.close(),
    );
    const { noise = [], removedStructure = [], warnings } = trial;
    return {
      series,
      shown: document.picture.series.count > 1 ? document.picture.series.index : undefined,
      layout: document.layout,
      metadata: document.metadata,
      noise,
      removedStructure,
      warnings: [...(document.picture.findings ?? []), ...warnings],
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

function plainSeries({ name, layout, problem, files }: SeriesSummary, index: number): object {
  const { width, height, sampleType, samplesPerPixel, planeCount, axes } = layout ?? {};
  return {
    series: index + 1,
    name,
    width,
    height,
    samplesPerPixel,
    sampleType,
    planeCount,
    axes,
    files,
    problem,
  };
}

function describeAxes(axes: Layout['axes']): string {
  return axes.map(({ name, size }) => counted(size, AXES[name] ?? name)).join(' × ');
}

function seriesRows({ series, shown }: Findings): Row[] {
  if (series.length === 1)
    return [['Set', series[0].files && counted(series[0].files.length, 'file')]];
  const rows = series.map(({ name, layout, problem, files }, index): Row => {
    const shape = layout && [`${layout.width} × ${layout.height}`, describeAxes(layout.axes)];
    const facts = [
      name?.replace(/\p{Cc}/gu, ' '),
      ...(shape ?? [problem]),
      files && counted(files.length, 'file'),
    ];
    return [`Series ${index + 1}`, facts.filter(Boolean).join(', ')];
  });
  return [
    ...rows,
    [
      'Shown',
      `${shown === undefined ? 'all series' : `series ${shown + 1}`}. Choose with --series.`,
    ],
  ];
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
    ['Planes', describeAxes(axes)],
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
