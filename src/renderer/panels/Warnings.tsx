import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import type { Warning } from '../../protocol/index.ts';
import { adjust } from '../state/editing.ts';

export function Warnings({ warnings }: { warnings: readonly Warning[] }): ReactNode {
  return warnings.map(({ text, remedy }) => (
    <div key={text} className="warning" role="status">
      <TriangleAlert />
      <div>
        <p>{text}</p>
        {remedy && (
          <Button className="link" onPress={() => adjust(remedy.settings)}>
            {remedy.label}
          </Button>
        )}
      </div>
    </div>
  ));
}
