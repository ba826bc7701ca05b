import { FileBox, Folder, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { MethodInfo, Settings, Sources } from '../../protocol/index.ts';
import { report } from '../state/connection.ts';
import { adjust, chooseSource } from '../state/editing.ts';
import { FileField } from '../widgets/FileField.tsx';
import { IconButton } from '../widgets/IconButton.tsx';

const FIELDS = {
  model: { label: 'Model', unset: 'Built in', clear: 'Use the built-in model', icon: FileBox },
  examples: { label: 'Examples', unset: 'Choose…', clear: 'Use no examples', icon: Folder },
};

/** What the method learns from, besides the picture. */
export function SourceFields(props: { method: MethodInfo; settings: Settings }): ReactNode {
  const { method, settings } = props;
  return (
    <>
      {method.weights && <SourceField kind="model" path={settings.model} />}
      {method.examples && <SourceField kind="examples" path={settings.examples} />}
    </>
  );
}

function SourceField({ kind, path }: { kind: keyof Sources; path?: string }): ReactNode {
  const { label, unset, clear, icon } = FIELDS[kind];
  const name = path?.split(/[/\\]/).at(-1) ?? unset;
  return (
    <FileField
      label={label}
      icon={icon}
      name={name}
      onPress={() => void chooseSource(kind).catch(report)}
    >
      {path && <IconButton icon={X} label={clear} onPress={() => adjust({ [kind]: undefined })} />}
    </FileField>
  );
}
