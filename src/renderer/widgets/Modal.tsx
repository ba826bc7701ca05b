import type { ReactNode } from 'react';
import * as Aria from 'react-aria-components';

interface ModalProps {
  readonly title: string;
  readonly role?: 'dialog' | 'alertdialog';
  readonly isWide?: boolean;
  /** Without it, the dialog cannot be dismissed. */
  readonly onClose?: () => void;
  readonly children: ReactNode;
}

export function Modal({ title, role, isWide, onClose, children }: ModalProps): ReactNode {
  return (
    <Aria.ModalOverlay className="backdrop" isOpen isDismissable={!!onClose} onOpenChange={onClose}>
      <Aria.Modal className={isWide ? 'modal wide' : 'modal'}>
        <Aria.Dialog className="dialog" role={role}>
          <Aria.Heading slot="title">{title}</Aria.Heading>
          {children}
        </Aria.Dialog>
      </Aria.Modal>
    </Aria.ModalOverlay>
  );
}
