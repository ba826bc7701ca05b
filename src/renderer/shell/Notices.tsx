import { CircleAlert, CircleCheck, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { dismiss, useOverlays } from '../state/overlays.ts';

export function Notices(): ReactNode {
  const notices = useOverlays((state) => state.notices);
  return (
    <section className="notices" aria-label="Notices" aria-live="polite">
      {notices.map(({ key, tone, text, details }) => (
        <div key={key} className={`notice ${tone}`} role={tone === 'error' ? 'alert' : undefined}>
          {tone === 'error' ? <CircleAlert /> : <CircleCheck />}
          <div>
            <p>{text}</p>
            {details?.map((detail) => (
              <p key={detail} className="hint">
                {detail}
              </p>
            ))}
          </div>
          <Button className="icon-button" aria-label="Dismiss" onPress={() => dismiss(key)}>
            <X />
          </Button>
        </div>
      ))}
    </section>
  );
}
