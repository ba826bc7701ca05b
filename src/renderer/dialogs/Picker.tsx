import { ArrowUp, FolderPlus } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { Button, Form, Input, Label, TextField } from 'react-aria-components';
import { replacing, type Choice, type Entry } from '../../protocol/index.ts';
import { request } from '../state/connection.ts';
import { useOverlays } from '../state/overlays.ts';
import { useAnswer } from '../state/use-answer.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { Modal } from '../widgets/Modal.tsx';
import { FileList } from './FileList.tsx';
import { isFileName, NewFolder } from './NewFolder.tsx';

const ACTIONS = { files: 'Open', file: 'Open', folder: 'Choose', 'new file': 'Save' };

/** A browser's stand-in for the system's file dialogs. It shows only what is served. */
export function Picker({ choice }: { choice: Choice }): ReactNode {
  const { kind, title, filter } = choice;
  const [place, setPlace] = useState(choice.folder);
  const [selected, setSelected] = useState<readonly Entry[]>([]);
  const [name, setName] = useState(choice.name ?? '');
  const isUntouched = useRef(true);
  const [isNamingFolder, setNamingFolder] = useState(false);
  const { value: listing, error, isStale } = useAnswer('browse', { folder: place });
  const { folder, parent, isTop = false, entries = [] } = listing ?? {};

  const isOffered = (entry: Entry): boolean =>
    entry.isFolder ||
    (filter?.extensions.some((end) => entry.name.toLowerCase().endsWith(end)) ?? true);
  const enter = (folder?: string): void => {
    setPlace(folder);
    setSelected([]);
    setNamingFolder(false);
  };
  const select = (entries: readonly Entry[]): void => {
    setSelected(entries);
    if (kind === 'new file' && entries.length === 1 && !entries[0].isFolder) {
      setName(entries[0].name);
    }
  };
  const submit = (chosen = selected): void => {
    const paths = chosen.map(({ path }) => path);
    if (kind !== 'folder' && chosen.length === 1 && chosen[0].isFolder) enter(paths[0]);
    else if (kind === 'new file') saveAs(name.trim(), { folder: folder!, entries });
    else answer({ paths: paths.length > 0 ? paths : [folder!] });
  };
  const isReady =
    kind === 'new file'
      ? folder !== undefined && isFileName(name.trim())
      : selected.length > 0 || (kind === 'folder' && folder !== undefined);

  return (
    <Modal title={title} isWide onClose={cancel}>
      <div className="picker-place">
        <IconButton label="Up" icon={ArrowUp} isDisabled={isTop} onPress={() => enter(parent)} />
        <span className="clipped">{folder ?? 'Served paths'}</span>
        {(kind === 'folder' || kind === 'new file') && (
          <IconButton
            label="New folder"
            icon={FolderPlus}
            isDisabled={folder === undefined}
            onPress={() => setNamingFolder(true)}
          />
        )}
      </div>
      {isNamingFolder && folder !== undefined && (
        <NewFolder within={folder} onMade={enter} onClose={() => setNamingFolder(false)} />
      )}
      {isStale ? (
        <div className="file-list" />
      ) : (
        <FileList
          entries={entries.filter(isOffered)}
          emptyText={
            error ?? (filter ? 'Nothing here that Kindred can open' : 'This folder is empty')
          }
          isForFolders={kind === 'folder'}
          isMultiple={kind === 'files'}
          hasFocus={kind !== 'new file'}
          onSelect={select}
          onOpen={(entry) => {
            if (entry.isFolder) enter(entry.path);
            else submit(selected.includes(entry) ? selected : [entry]);
          }}
        />
      )}
      <Form
        onSubmit={(event) => {
          event.preventDefault();
          if (isReady) submit();
        }}
      >
        <footer>
          {kind === 'new file' && (
            <TextField className="row picker-name" value={name} onChange={setName} autoFocus>
              <Label>Name</Label>
              <Input
                className="field"
                spellCheck={false}
                onFocus={({ target }) => {
                  setSelected([]);
                  if (isUntouched.current) selectStem(target);
                  isUntouched.current = false;
                }}
              />
            </TextField>
          )}
          <Button className="button" onPress={cancel}>
            Cancel
          </Button>
          <Button className="button primary" type="submit" isDisabled={!isReady || isStale}>
            {ACTIONS[kind]}
          </Button>
        </footer>
      </Form>
    </Modal>
  );
}

function answer(chosen: { paths: string[]; name?: string }): void {
  useOverlays.setState({ choice: undefined });
  request('chosen', chosen);
}

function cancel(): void {
  answer({ paths: [] });
}

function saveAs(name: string, within: { folder: string; entries: readonly Entry[] }): void {
  const onConfirm = (): void => answer({ paths: [within.folder], name });
  // Many disks take two spellings for one file.
  const taken = within.entries.find((entry) => entry.name.toLowerCase() === name.toLowerCase());
  if (!taken) return onConfirm();
  useOverlays.setState({ question: { ...replacing(taken.name), onConfirm } });
}

/** So that typing replaces the name, and keeps the extension. */
function selectStem(input: HTMLInputElement): void {
  const end = input.value.search(/(\.ome)?\.[a-z]\w*$/i);
  input.setSelectionRange(0, end > 0 ? end : input.value.length);
}
