import { File, Folder } from 'lucide-react';
import type { ReactNode } from 'react';
import { ListBox, ListBoxItem, ListLayout, Virtualizer } from 'react-aria-components';
import type { Entry } from '../../protocol/index.ts';

interface FileListProps {
  readonly entries: readonly Entry[];
  readonly emptyText: string;
  /** Files are shown, but only to tell one folder from another. */
  readonly isForFolders: boolean;
  readonly isMultiple: boolean;
  readonly hasFocus: boolean;
  readonly onSelect: (entries: readonly Entry[]) => void;
  readonly onOpen: (entry: Entry) => void;
}

const LAYOUT = { rowSize: 28 };

export function FileList(props: FileListProps): ReactNode {
  const { entries, emptyText, isForFolders, isMultiple, hasFocus, onSelect, onOpen } = props;
  return (
    <Virtualizer layout={ListLayout} layoutOptions={LAYOUT}>
      <ListBox
        className="file-list"
        aria-label="Files and folders"
        items={entries}
        autoFocus={hasFocus}
        selectionMode={isMultiple ? 'multiple' : 'single'}
        selectionBehavior="replace"
        escapeKeyBehavior="none"
        onSelectionChange={(paths) => {
          onSelect(entries.filter(({ path }) => paths === 'all' || paths.has(path)));
        }}
        onAction={(path) => onOpen(entries.find((entry) => entry.path === path)!)}
        renderEmptyState={() => <p className="hint">{emptyText}</p>}
      >
        {({ name, path, isFolder }) => (
          <ListBoxItem
            className="option"
            id={path}
            textValue={name}
            isDisabled={isForFolders && !isFolder}
          >
            {isFolder ? <Folder /> : <File />}
            <span className="clipped">{name}</span>
          </ListBoxItem>
        )}
      </ListBox>
    </Virtualizer>
  );
}
