import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { useOverlays } from '../state/overlays.ts';
import { Modal } from '../widgets/Modal.tsx';
import { Confirmation } from './Confirmation.tsx';
import { Picker } from './Picker.tsx';
import { Shortcuts } from './Shortcuts.tsx';

const DISCONNECTIONS = {
  lost: { title: 'Kindred has stopped', text: 'Start it again, and open the address it prints.' },
  replaced: { title: 'Kindred is open in another tab', text: 'It works in one tab at a time.' },
};

export function Dialogs(): ReactNode {
  const { choice, question, showsShortcuts, disconnection } = useOverlays();
  if (disconnection) {
    return (
      <Modal title={DISCONNECTIONS[disconnection].title} role="alertdialog">
        <p>{DISCONNECTIONS[disconnection].text}</p>
        <footer>
          <Button className="button primary" onPress={() => location.reload()}>
            {disconnection === 'lost' ? 'Try Again' : 'Use It Here'}
          </Button>
        </footer>
      </Modal>
    );
  }
  return (
    <>
      {choice && <Picker key={choice.title} choice={choice} />}
      {question && <Confirmation question={question} />}
      {showsShortcuts && <Shortcuts />}
    </>
  );
}
