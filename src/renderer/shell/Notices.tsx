import { CircleAlert, CircleCheck, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { dismiss, useOverlays } from '../state/overlays.ts';
import { show } from '../state/workbench.ts';

export function Notices(): ReactNode {
  const notices = useOverlays((state) => state.notices);
  return (
    <section className="notices" aria-label="Notices" aria-live="polite">
      {notices.map(({ key, tone, text, details, item }) => (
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
          {item !== undefined && (
            <Button
              className="button"
              onPress={() => {
                show(item);
                dismiss(key);
              }}
            >
              Show
            </Button>
          )}
          <Button className="icon-button" aria-label="Dismiss" onPress={() => dismiss(key)}>
            <X />
          </Button>
        </div>
      ))}
    </section>
  );
}
