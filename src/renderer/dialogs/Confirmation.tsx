import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { useOverlays, type OpenQuestion } from '../state/overlays.ts';
import { Modal } from '../widgets/Modal.tsx';

export function Confirmation({ question }: { question: OpenQuestion }): ReactNode {
  const close = (): void => useOverlays.setState({ question: undefined });
  const cancel = (): void => {
    close();
    question.onCancel?.();
  };
  const confirm = (): void => {
    close();
    question.onConfirm();
  };
  return (
    <Modal title={question.title} role="alertdialog" onClose={cancel}>
      <p>{question.text}</p>
      <footer>
        <Button className="button" autoFocus onPress={cancel}>
          Cancel
        </Button>
        <Button className="button primary" onPress={confirm}>
          {question.action}
        </Button>
      </footer>
    </Modal>
  );
}
