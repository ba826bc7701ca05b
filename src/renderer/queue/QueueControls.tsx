import { Folder, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { nameOf } from '../text/format.ts';
import { run } from '../state/commands.ts';
import { request } from '../state/connection.ts';
import { useWorkbench } from '../state/workbench.ts';
import { Button } from '../widgets/Button.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { Switch } from '../widgets/Switch.tsx';
import { Tip } from '../widgets/Tip.tsx';

export function QueueControls(): ReactNode {
  const folder = useWorkbench((state) => state.outputFolder);
  const overwrite = useWorkbench((state) => state.overwrite);
  const isBusy = useWorkbench((state) => state.job !== null);
  const destination = folder ? nameOf(folder) : 'Beside each original';
  return (
    <footer className="controls">
      <div className="row">
        <Tip label={folder ?? 'Choose an output folder'}>
          <Button
            className="field destination"
            aria-label={`Output folder: ${destination}`}
            isDisabled={isBusy}
            onPress={() => request('setOutputFolder', { to: 'choose' })}
          >
            <Folder />
            <span className="clipped">{destination}</span>
          </Button>
        </Tip>
        {folder && (
          <IconButton
            label="Save beside each original"
            icon={X}
            isDisabled={isBusy}
            onPress={() => request('setOutputFolder', { to: 'beside' })}
          />
        )}
      </div>
      <Switch
        label="Replace earlier results"
        isSelected={overwrite}
        isDisabled={isBusy}
        onChange={(overwrite) => useWorkbench.setState({ overwrite })}
      />
      <div className="button-row">
        <Button className="button" isDisabled={isBusy} onPress={() => run('applyToAll')}>
          Apply to All
        </Button>
        <Button className="button primary" isDisabled={isBusy} onPress={() => run('saveAll')}>
          Save All
        </Button>
      </div>
    </footer>
  );
}
