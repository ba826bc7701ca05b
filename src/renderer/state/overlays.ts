import { create } from 'zustand';
import type { Choice, Notice, Question } from '../../protocol/index.ts';

export interface OpenQuestion extends Question {
  readonly onConfirm: () => void;
  readonly onCancel?: () => void;
}

/** Whatever is shown on top of the window. */
interface Overlays {
  readonly notices: readonly (Notice & { readonly key: number })[];
  readonly choice?: Choice;
  readonly question?: OpenQuestion;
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
