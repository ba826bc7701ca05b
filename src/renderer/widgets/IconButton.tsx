import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ButtonProps } from 'react-aria-components';
import { COMMANDS, type Command, type Shortcut } from '../../protocol/index.ts';
import { run } from '../state/commands.ts';
import { Button } from './Button.tsx';
import { Tip } from './Tip.tsx';

interface IconButtonProps extends ButtonProps {
  readonly label: string;
  readonly icon: LucideIcon;
  readonly shortcut?: Shortcut;
}

export function IconButton({ label, icon: Icon, shortcut, ...props }: IconButtonProps): ReactNode {
  return (
    <Tip label={label} shortcut={shortcut}>
      <Button className="icon-button" aria-label={label} {...props}>
        <Icon />
      </Button>
    </Tip>
  );
}

export function CommandButton({
  command,
  ...props
}: Omit<IconButtonProps, 'label'> & { command: Command }): ReactNode {
  return <IconButton {...COMMANDS[command]} onPress={() => run(command)} {...props} />;
}
