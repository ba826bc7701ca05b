import { useEffect, useState } from 'react';
import type { Findings, Item } from '../../protocol/index.ts';
import { client } from './connection.ts';

/** A slider that is being dragged asks nothing. */
const SETTLING_MILLISECONDS = 150;

interface Stage {
  readonly isOpen: boolean;
  /** Some findings come from the tiles, and so are asked for again when those on view are done. */
  readonly isCleaned: boolean;
}

/** The last findings stand while a slider moves, but never for another picture or method. */
export function useFindings(
  { id, revision, recipe }: Item,
  { isOpen, isCleaned }: Stage,
): Findings | undefined {
  const subject = JSON.stringify([id, revision, recipe.repair?.kind, recipe.settings.method]);
  const [last, setLast] = useState<{ subject: string; findings?: Findings }>();
  useEffect(() => {
    if (!isOpen) return;
    const asking = new AbortController();
    const timer = setTimeout(() => {
      client.ask('findings', { id, recipe }, asking.signal).then(
        (findings) => setLast({ subject, findings }),
        // The viewer says why.
        () => asking.signal.aborted || setLast({ subject }),
      );
    }, SETTLING_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      asking.abort();
    };
  }, [id, recipe, subject, isOpen, isCleaned]);
  return last?.subject === subject ? last.findings : undefined;
}
