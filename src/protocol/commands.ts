/** A key, as `KeyboardEvent.key` names it. `mod` is ⌘ on a Mac, and Ctrl elsewhere. */
export interface Shortcut {
  readonly key: string;
  readonly mod?: boolean;
  readonly shift?: boolean;
}

interface CommandInfo {
  readonly label: string;
  readonly shortcut?: Shortcut;
}

const TABLE = {
  open: { label: 'Open…', shortcut: { key: 'o', mod: true } },
  openFolder: { label: 'Open Folder…', shortcut: { key: 'o', mod: true, shift: true } },
  openSample: { label: 'Open the Sample' },
  saveAs: { label: 'Save As…', shortcut: { key: 's', mod: true } },
  saveBack: { label: 'Save Back to Original…', shortcut: { key: 's', mod: true, shift: true } },
  saveAll: { label: 'Save All', shortcut: { key: 'e', mod: true } },
  loadRecipe: { label: 'Load Recipe…' },
  saveRecipe: { label: 'Save Recipe…' },
  remove: { label: 'Close Image' },
  undo: { label: 'Undo', shortcut: { key: 'z', mod: true } },
  redo: { label: 'Redo', shortcut: { key: 'z', mod: true, shift: true } },
  reset: { label: 'Reset Settings' },
  applyToAll: { label: 'Apply Settings to All' },
  split: { label: 'Split', shortcut: { key: 's' } },
  sideBySide: { label: 'Side by Side', shortcut: { key: 'd' } },
  removed: { label: 'What Was Removed', shortcut: { key: 'r' } },
  compare: { label: 'Compare Methods', shortcut: { key: 'c' } },
  zoomIn: { label: 'Zoom In', shortcut: { key: '+' } },
  zoomOut: { label: 'Zoom Out', shortcut: { key: '-' } },
  fit: { label: 'Fit', shortcut: { key: '0' } },
  actualSize: { label: 'Actual Pixels', shortcut: { key: '1' } },
  lineProfile: { label: 'Line Profile', shortcut: { key: 'l' } },
  play: { label: 'Play or Pause', shortcut: { key: 'p' } },
  previous: { label: 'Previous Image', shortcut: { key: '[' } },
  next: { label: 'Next Image', shortcut: { key: ']' } },
  shortcuts: { label: 'Keyboard Shortcuts', shortcut: { key: '?' } },
} satisfies Record<string, CommandInfo>;

export type Command = keyof typeof TABLE;

/** What menus and keys can do. Native menus, the page's menu and its keys are all made from it. */
export const COMMANDS: Readonly<Record<Command, CommandInfo>> = TABLE;

/** The commands of each menu, in groups. */
export const MENUS = {
  open: [['open', 'openFolder', 'openSample']],
  save: [['saveAs', 'saveBack', 'saveAll'], ['loadRecipe', 'saveRecipe'], ['remove']],
  edit: [
    ['undo', 'redo'],
    ['reset', 'applyToAll'],
  ],
  view: [
    ['split', 'sideBySide', 'removed', 'compare'],
    ['zoomIn', 'zoomOut', 'fit', 'actualSize'],
    ['lineProfile', 'play', 'previous', 'next'],
  ],
  help: [['shortcuts']],
} satisfies Record<string, Command[][]>;

export const THEME_LABELS = { system: 'Match the System', light: 'Light', dark: 'Dark' } as const;

export const SAVE_CHOICES = [
  { id: 'keepDate', label: 'Keep the Original’s Date' },
  { id: 'copySidecar', label: 'Copy XMP Sidecars' },
] as const;

const WITHOUT_AN_ITEM = ['open', 'openFolder', 'openSample', 'shortcuts'] as const;

/** A command that acts on the picture on view. */
export type ItemCommand = Exclude<Command, (typeof WITHOUT_AN_ITEM)[number]>;

export function needsAnItem(command: Command): command is ItemCommand {
  return !WITHOUT_AN_ITEM.some((other) => other === command);
}
