import { create } from 'zustand';
import type { Choice, Notice } from '../../protocol/index.ts';

export interface Question {
  readonly title: string;
  readonly text: string;
  readonly action: string;
  readonly onConfirm: () => void;
}

/** Whatever is shown on top of the window. */
interface Overlays {
  readonly notices: readonly (Notice & { readonly key: number })[];
  readonly choice?: Choice;
  readonly question?: Question;
  readonly showsShortcuts?: boolean;
  readonly drop?: 'hovering' | 'copying';
  readonly disconnection?: 'lost' | 'replaced';
}

const NOTICE_MILLISECONDS = 4000;
const MOST_NOTICES = 3;

export const useOverlays = create<Overlays>(() => ({ notices: [] }));

let nextKey = 0;

/** Plain good news goes by itself. Anything else waits to be read. */
export function notify(notice: Notice): void {
  const key = nextKey++;
  useOverlays.setState(({ notices }) => {
    const others = notices.filter(({ text }) => text !== notice.text);
    return { notices: [...others, { ...notice, key }].slice(-MOST_NOTICES) };
  });
  if (notice.tone === 'done' && !notice.details?.length) {
    setTimeout(() => dismiss(key), NOTICE_MILLISECONDS);
  }
}

export function dismiss(key: number): void {
  useOverlays.setState(({ notices }) => ({ notices: notices.filter((it) => it.key !== key) }));
}
