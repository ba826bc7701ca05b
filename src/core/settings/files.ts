import type { SettingSpecs } from './spec.ts';

/** How an input is read and its result is written. Every job has these, beside its own. */
export const FILE_SETTINGS = {
  series: {
    kind: 'whole',
    title: 'Series',
    help: 'one series of a file, counted from 1; by default all',
    min: 1,
    max: 1_000_000,
    unset: 'All',
  },
  axes: {
    kind: 'text',
    title: 'Axes',
    help: 'what the pages are, slowest first: t,z=20,c=2. One size may be left out',
    argument: 'list',
    unset: 'As the file says',
  },
  sequence: {
    kind: 'switch',
    title: 'Treat as a sequence',
    help: "a folder's numbered files are one stack; each gets its own result",
    default: false,
  },
  quality: {
    kind: 'whole',
    title: 'Quality',
    help: 'of a JPEG, WebP or AVIF result',
    min: 1,
    max: 100,
    unset: 'High',
  },
} as const satisfies SettingSpecs;
