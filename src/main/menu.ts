import { Menu, type MenuItemConstructorOptions as MenuItem } from 'electron';
import type { Workbench } from '../workbench/index.ts';
import {
  COMMANDS,
  MENUS,
  needsAnItem,
  SAVE_CHOICES,
  THEME_LABELS,
  THEMES,
} from '../protocol/index.ts';
import type { Command, Shortcut } from '../protocol/index.ts';

const IS_MAC = process.platform === 'darwin';
const SEPARATOR: MenuItem = { type: 'separator' };

export function setMenu(workbench: Workbench): void {
  const { recent, theme, items, saveChoices } = workbench.shared;
  const commandItem = (command: Command): MenuItem => ({
    label: COMMANDS[command].label,
    ...acceleratorFor(COMMANDS[command].shortcut),
    enabled: items.length > 0 || !needsAnItem(command),
    click: () => workbench.emit('command', command),
  });
  const groups = (commands: Command[][]): MenuItem[] =>
    commands.flatMap((group) => [SEPARATOR, ...group.map(commandItem)]).slice(1);

  const openRecent: MenuItem = {
    label: 'Open Recent',
    enabled: recent.length > 0,
    submenu: [
      // In a label, a single ampersand marks the access key.
      ...recent.map((path) => ({
        label: path.replaceAll('&', '&&'),
        click: () => void workbench.open([path]),
      })),
      SEPARATOR,
      { label: 'Clear', click: () => void workbench.setRecent([]) },
    ],
  };
  const appearance: MenuItem = {
    label: 'Appearance',
    submenu: THEMES.map((choice) => ({
      label: THEME_LABELS[choice],
      type: 'radio',
      checked: choice === theme,
      click: () => workbench.setTheme(choice),
    })),
  };
  const whenSaving: MenuItem = {
    label: 'When Saving',
    submenu: SAVE_CHOICES.map(({ id, label }) => ({
      label,
      type: 'checkbox',
      checked: saveChoices[id],
      click: () => workbench.setSaveChoices({ ...saveChoices, [id]: !saveChoices[id] }),
    })),
  };
  const file = [...groups(MENUS.open), openRecent, SEPARATOR, ...groups(MENUS.save), whenSaving];
  const clipboard = roles('cut', 'copy', 'paste', 'selectAll');
  const view = [...groups(MENUS.view), SEPARATOR, appearance, ...roles('togglefullscreen')];

  const template: MenuItem[] = [
    ...(IS_MAC ? roles('appMenu') : []),
    { label: '&File', submenu: [...file, SEPARATOR, ...roles(IS_MAC ? 'close' : 'quit')] },
    { label: '&Edit', submenu: [...groups(MENUS.edit), SEPARATOR, ...clipboard] },
    { label: '&View', submenu: view },
    ...(IS_MAC ? roles('windowMenu') : []),
    { role: 'help', submenu: [...groups(MENUS.help), ...(IS_MAC ? [] : roles('about'))] },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}

function roles(...names: MenuItem['role'][]): MenuItem[] {
  return names.map((role) => ({ role }));
}

/**
 * Plain keys are left to the page, since a menu would take them even from a text field. They are
 * only shown, which macOS cannot do.
 */
function acceleratorFor(shortcut?: Shortcut): MenuItem {
  if (!shortcut || (!shortcut.mod && IS_MAC)) return {};
  const { key, mod = false, shift } = shortcut;
  const keys = [mod && 'CmdOrCtrl', shift && 'Shift', key === '+' ? 'Plus' : key.toUpperCase()];
  return { accelerator: keys.filter(Boolean).join('+'), registerAccelerator: mod };
}
