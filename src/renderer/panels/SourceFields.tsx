import { FileBox, Folder, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import type { MethodInfo, Settings, Sources } from '../../protocol/index.ts';
import { report } from '../state/connection.ts';
import { adjust, chooseSource } from '../state/editing.ts';
import { IconButton } from '../widgets/IconButton.tsx';

const FIELDS = {
  model: { label: 'Model', unset: 'Built in', clear: 'Use the built-in model', Icon: FileBox },
  examples: { label: 'Examples', unset: 'Choose…', clear: 'Use no examples', Icon: Folder },
};

/** What the method learns from, besides the picture. */
export function SourceFields(props: { method: MethodInfo; settings: Settings }): ReactNode {
  const { method, settings } = props;
  return (
    <>
      {method.model && <SourceField kind="model" path={settings.model} />}
      {method.examples && <SourceField kind="examples" path={settings.examples} />}
    </>
  );
}

function SourceField({ kind, path }: { kind: keyof Sources; path?: string }): ReactNode {
  const { label, unset, clear, Icon } = FIELDS[kind];
  const name = path?.split(/[/\\]/).at(-1) ?? unset;
  return (
    <div className="row">
      {label}
      <Button
        className="field select"
        aria-label={`${label}: ${name}`}
        onPress={() => void chooseSource(kind).catch(report)}
      >
        <Icon />
        <div className="clipped">{name}</div>
      </Button>
      {path && <IconButton icon={X} label={clear} onPress={() => adjust({ [kind]: undefined })} />}
    </div>
  );
}
