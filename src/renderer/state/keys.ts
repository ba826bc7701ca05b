import { COMMANDS, type Command, type Shortcut } from '../../protocol/index.ts';
import { keyOf } from '../text/key-of.ts';
import { isTextField, run } from './commands.ts';
import { desktop } from './connection.ts';
import { useView } from './view.ts';

const IS_MAC = navigator.userAgent.includes('Mac');

export const ORIGINAL_KEY = 'o';
/** A menu's item has room for one shortcut, so this second one is the page's on the desktop too. */
const REDO_ON_A_PC = { key: 'y', mod: true };

export function listenForKeys(): void {
  const showOriginal = (showsOriginal: boolean): void => useView.setState({ showsOriginal });
  const onKeyDown = (event: KeyboardEvent): void => {
    const isTyping = isTextField(event.target);
    const isInOverlay = (event.target as Element).closest('[role$=dialog], [role=menu]');
    if (isInOverlay) return;
    if (!isTyping && matches({ key: ORIGINAL_KEY }, event)) {
      event.stopPropagation();
      return showOriginal(true);
    }
    if (!IS_MAC && !isTyping && matches(REDO_ON_A_PC, event)) {
      event.preventDefault();
      return run('redo');
    }
    const commands = Object.keys(COMMANDS) as Command[];
    const command = commands.find((command) => matches(COMMANDS[command].shortcut, event));
    if (!command) return;
    // On the desktop, the native menu owns the keys with Ctrl or ⌘.
    if (COMMANDS[command].shortcut?.mod ? desktop : isTyping) return;
    event.preventDefault();
    event.stopPropagation();
    run(command);
  };
  // Captured, because lists would take letters as a search.
  addEventListener('keydown', onKeyDown, { capture: true });
  addEventListener('keyup', (event) => keyOf(event) === ORIGINAL_KEY && showOriginal(false), {
    capture: true,
  });
  addEventListener('blur', () => showOriginal(false));
}

export function describeShortcut({ key, mod, shift }: Shortcut): string {
  const modifiers = IS_MAC ? [shift && '⇧', mod && '⌘'] : [mod && 'Ctrl+', shift && 'Shift+'];
  return [...modifiers.filter(Boolean), key.toUpperCase()].join('');
}

function matches(shortcut: Shortcut | undefined, event: KeyboardEvent): boolean {
  const key = keyOf(event);
  if (shortcut?.key !== key) return false;
  const hasMod = IS_MAC ? event.metaKey : event.ctrlKey;
  // Some keyboards need AltGr for symbols. With Ctrl they zoom a browser's page, but not a desktop's.
  if (!/[a-z]/.test(key)) return !hasMod || event.altKey || desktop !== undefined;
  const { mod = false, shift = false } = shortcut;
  return !event.altKey && hasMod === mod && (!mod || event.shiftKey === shift);
}
