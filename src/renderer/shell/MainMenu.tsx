import { Check, ChevronRight, Menu as MenuIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import * as Aria from 'react-aria-components';
import {
  COMMANDS,
  MENUS,
  needsAnItem,
  SAVE_CHOICES,
  THEME_LABELS,
  THEMES,
} from '../../protocol/index.ts';
import type { Command } from '../../protocol/index.ts';
import { nameOf } from '../text/format.ts';
import { run } from '../state/commands.ts';
import { request } from '../state/connection.ts';
import { describeShortcut } from '../state/keys.ts';
import { useWorkbench } from '../state/workbench.ts';
import { IconButton } from '../widgets/IconButton.tsx';

/** Everything in the native menus, for a browser, which has none. */
export function MainMenu({ hasItem }: { hasItem: boolean }): ReactNode {
  const recent = useWorkbench((state) => state.recent);
  const theme = useWorkbench((state) => state.theme);
  const saveChoices = useWorkbench((state) => state.saveChoices);
  const groups = (commands: Command[][]): ReactNode =>
    commands.map((group) => (
      <Aria.MenuSection key={group[0]} className="menu-group" aria-label="Commands">
        {group.map((command) => (
          <CommandItem key={command} command={command} hasItem={hasItem} />
        ))}
      </Aria.MenuSection>
    ));
  return (
    <Aria.MenuTrigger>
      <IconButton label="Menu" icon={MenuIcon} />
      <Aria.Popover className="popover" offset={6}>
        <Aria.Menu>
          {groups(MENUS.open)}
          <Submenu label="Open Recent" isDisabled={recent.length === 0}>
            <Aria.Menu>
              {recent.map((path) => (
                <Action
                  key={path}
                  label={nameOf(path)}
                  run={() => request('openRecent', { path })}
                />
              ))}
              <Aria.Separator />
              <Action label="Clear" run={() => request('clearRecent', {})} />
            </Aria.Menu>
          </Submenu>
          <Aria.Separator />
          {groups(MENUS.save)}
          <Submenu label="When Saving">
            <Aria.Menu
              selectionMode="multiple"
              shouldCloseOnSelect
              selectedKeys={SAVE_CHOICES.flatMap(({ id }) => (saveChoices[id] ? id : []))}
            >
              {SAVE_CHOICES.map(({ id, label }) => (
                <Action
                  key={id}
                  id={id}
                  label={label}
                  run={() => request('setSaveChoices', { ...saveChoices, [id]: !saveChoices[id] })}
                >
                  <Check className="tick" />
                </Action>
              ))}
            </Aria.Menu>
          </Submenu>
          <Aria.Separator />
          <Submenu label="Edit">
            <Aria.Menu>{groups(MENUS.edit)}</Aria.Menu>
          </Submenu>
          <Submenu label="View">
            <Aria.Menu>{groups(MENUS.view)}</Aria.Menu>
          </Submenu>
          <Submenu label="Appearance">
            <Aria.Menu selectionMode="single" selectedKeys={[theme]}>
              {THEMES.map((theme) => (
                <Action
                  key={theme}
                  id={theme}
                  label={THEME_LABELS[theme]}
                  run={() => request('setTheme', { theme })}
                >
                  <Check className="tick" />
                </Action>
              ))}
            </Aria.Menu>
          </Submenu>
          {groups(MENUS.help)}
        </Aria.Menu>
      </Aria.Popover>
    </Aria.MenuTrigger>
  );
}

interface ActionProps {
  readonly id?: string;
  readonly label: string;
  readonly isDisabled?: boolean;
  readonly run?: () => void;
  readonly children?: ReactNode;
}

function Action({ label, run, children, ...props }: ActionProps): ReactNode {
  return (
    <Aria.MenuItem className="option" textValue={label} onAction={run} {...props}>
      <Aria.Text slot="label" className="clipped">
        {label}
      </Aria.Text>
      {children}
    </Aria.MenuItem>
  );
}

function CommandItem({ command, hasItem }: { command: Command; hasItem: boolean }): ReactNode {
  const { label, shortcut } = COMMANDS[command];
  return (
    <Action label={label} isDisabled={needsAnItem(command) && !hasItem} run={() => run(command)}>
      {shortcut && <Aria.Keyboard>{describeShortcut(shortcut)}</Aria.Keyboard>}
    </Action>
  );
}

function Submenu({ children, ...props }: ActionProps & { children: ReactElement }): ReactNode {
  return (
    <Aria.SubmenuTrigger>
      <Action {...props}>
        <ChevronRight />
      </Action>
      <Aria.Popover className="popover" offset={2} crossOffset={-5}>
        {children}
      </Aria.Popover>
    </Aria.SubmenuTrigger>
  );
}
