import { FileBox, FileImage, Folder, X } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  DENOISE_SETTINGS,
  type MethodInfo,
  type Settings,
  type SettingSpec,
} from '../../protocol/index.ts';
import { report } from '../state/connection.ts';
import { adjust, chooseSource } from '../state/editing.ts';
import { FileField } from '../widgets/FileField.tsx';
import { IconButton } from '../widgets/IconButton.tsx';

const ICONS = { weights: FileBox, folder: Folder, image: FileImage };
const BUILT_IN = { unset: 'Built in', clear: 'Use the built-in model' };

/** What the method learns from, besides the picture. */
export function SourceFields(props: { method: MethodInfo; settings: Settings }): ReactNode {
  const { method, settings } = props;
  return (
    <>
      {method.weights && <SourceField name="model" path={settings.model} />}
      {method.examples && <SourceField name="examples" path={settings.examples} />}
    </>
  );
}

/** For a setting whose value is a path. */
export function SourceField({ name, path }: { name: keyof Settings; path?: string }): ReactNode {
  const spec: SettingSpec = DENOISE_SETTINGS[name];
  const to = spec.kind === 'path' ? spec.to : 'image';
  const { unset, clear } =
    to === 'weights' ? BUILT_IN : { unset: 'Choose…', clear: `Use no ${spec.title.toLowerCase()}` };
  return (
    <FileField
      label={spec.title}
      icon={ICONS[to]}
      name={path?.split(/[/\\]/).at(-1) ?? unset}
      onPress={() => void chooseSource(name).catch(report)}
    >
      {path && <IconButton icon={X} label={clear} onPress={() => adjust({ [name]: undefined })} />}
    </FileField>
  );
}
