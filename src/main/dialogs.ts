import { join } from 'node:path';
import { dialog, type BrowserWindow, type FileFilter, type OpenDialogOptions } from 'electron';
import type { Dialogs } from '../workbench/index.ts';
import type { Choice } from '../protocol/index.ts';

const PROPERTIES = {
  files: ['openFile', 'multiSelections'],
  file: ['openFile'],
  folder: ['openDirectory', 'createDirectory'],
} satisfies Record<string, OpenDialogOptions['properties']>;

export function nativeDialogs(window: BrowserWindow): Dialogs {
  return {
    async choose({ kind, title, filter, folder, name }) {
      const defaultPath = (folder ?? name) && join(folder ?? '', name ?? '');
      const options = { title, ...(defaultPath && { defaultPath }), filters: filtersFor(filter) };
      if (kind === 'new file') {
        const { canceled, filePath } = await dialog.showSaveDialog(window, {
          ...options,
          properties: ['createDirectory', 'showOverwriteConfirmation'],
        });
        return canceled ? [] : [filePath];
      }
      const properties = PROPERTIES[kind];
      return (await dialog.showOpenDialog(window, { ...options, properties })).filePaths;
    },
  };
}

/** A format is known by its content, so any file can be chosen. */
function filtersFor(filter: Choice['filter']): FileFilter[] {
  if (!filter) return [];
  return [
    { name: filter.name, extensions: filter.extensions.map((extension) => extension.slice(1)) },
    { name: 'All Files', extensions: ['*'] },
  ];
}
