import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';

interface FileFieldProps {
  readonly label: string;
  readonly icon: LucideIcon;
  /** Of the chosen file, or what stands in for one. */
  readonly name: string;
  readonly onPress: () => void;
  readonly children?: ReactNode;
}

export function FileField({ label, icon: Icon, name, ...props }: FileFieldProps): ReactNode {
  return (
    <div className="row">
      {label}
      <Button className="field select" aria-label={`${label}: ${name}`} onPress={props.onPress}>
        <Icon />
        <div className="clipped">{name}</div>
      </Button>
      {props.children}
    </div>
  );
}
