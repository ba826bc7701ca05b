import { create } from 'zustand';
import type { Command, Item, Welcome } from '../../protocol/index.ts';
import { client, request } from './connection.ts';
import { notify, useOverlays } from './overlays.ts';

interface Mirror extends Welcome {
  /** Whether Save All replaces earlier results. */
  readonly overwrite: boolean;
}

export const useWorkbench = create<Mirror>(() => ({
  items: [],
  current: null,
  job: null,
  outputFolder: null,
  recent: [],
  theme: 'system',
  saveChoices: { keepDate: false, copySidecar: false },
  methods: [],
  threads: 1,
  overwrite: false,
}));

export function currentItem({ items, current } = useWorkbench.getState()): Item | undefined {
  return items.find(({ id }) => id === current);
}

export function show(id: number): void {
  if (!useWorkbench.getState().items.some((item) => item.id === id)) return;
  useWorkbench.setState({ current: id });
  request('show', { id });
}

export function changeItems<Key extends keyof Item>(
  key: Key,
  changes: Iterable<readonly [id: number, value: Item[Key]]>,
): void {
  const values = new Map(changes);
  useWorkbench.setState(({ items }) => ({
    items: items.map((item) =>
      values.has(item.id) ? { ...item, [key]: values.get(item.id) } : item,
    ),
  }));
}

export async function mirrorWorkbench(run: (command: Command) => void): Promise<void> {
  useWorkbench.subscribe(({ theme }) => (document.documentElement.dataset.theme = theme));
  client.listen({
    changed: (changes) => useWorkbench.setState(changes),
    statuses: (statuses) => changeItems('status', statuses),
    notice: notify,
    command: run,
    choose: (choice) => useOverlays.setState({ choice }),
    question: (question) => {
      const answer = (isConfirmed: boolean) => () => request('answer', { isConfirmed });
      useOverlays.setState({
        question: { ...question, onConfirm: answer(true), onCancel: answer(false) },
      });
    },
  });
  useWorkbench.setState(await client.ask('start', {}));
}
