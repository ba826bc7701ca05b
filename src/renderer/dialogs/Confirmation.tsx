import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { useOverlays, type Question } from '../state/overlays.ts';
import { Modal } from '../widgets/Modal.tsx';

export function Confirmation({ question }: { question: Question }): ReactNode {
  const close = (): void => useOverlays.setState({ question: undefined });
  const confirm = (): void => {
    close();
    question.onConfirm();
  };
  return (
    <Modal title={question.title} role="alertdialog" onClose={close}>
      <p>{question.text}</p>
      <footer>
        <Button className="button" autoFocus onPress={close}>
          Cancel
        </Button>
        <Button className="button primary" onPress={confirm}>
          {question.action}
        </Button>
      </footer>
    </Modal>
  );
}
