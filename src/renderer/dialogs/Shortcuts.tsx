import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { COMMANDS } from '../../protocol/index.ts';
import { describeShortcut, ORIGINAL_KEY } from '../state/keys.ts';
import { useOverlays } from '../state/overlays.ts';
import { Modal } from '../widgets/Modal.tsx';

const ROWS = [
  ...Object.values(COMMANDS).flatMap(({ label, shortcut }) =>
    shortcut ? [[label.replace('…', ''), describeShortcut(shortcut)]] : [],
  ),
  ['Show the Original', `Hold ${describeShortcut({ key: ORIGINAL_KEY })}`],
  ['Pan', 'Arrows'],
  ['Read Pixel Values', 'Shift+Arrows'],
];

export function Shortcuts(): ReactNode {
  const close = (): void => useOverlays.setState({ showsShortcuts: false });
  return (
    <Modal title="Keyboard Shortcuts" isWide onClose={close}>
      <dl className="shortcuts">
        {ROWS.map(([action, keys]) => (
          <div key={action} className="row">
            <dt>{action}</dt>
            <dd>
              <kbd>{keys}</kbd>
            </dd>
          </div>
        ))}
      </dl>
      <footer>
        <Button className="button" onPress={close}>
          Close
        </Button>
      </footer>
    </Modal>
  );
}
