import { useEffect, useState } from 'react';
import { messageOf, type Input, type Output, type RequestName } from '../../protocol/index.ts';
import { client } from './connection.ts';

interface Answer<Name extends RequestName> {
  readonly value?: Output<Name>;
  readonly error?: string;
  /** The answer is to an earlier question, and a newer one is on its way. */
  readonly isStale: boolean;
}

/** Asks whenever `input` changes, after `delay` milliseconds without another change. */
export function useAnswer<Name extends RequestName>(
  name: Name,
  input: Input<Name> | undefined,
  { delay = 0 } = {},
): Answer<Name> {
  const question = input && JSON.stringify(input);
  const [last, setLast] = useState<{ question?: string; value?: Output<Name>; error?: string }>({});
  useEffect(() => {
    if (!question) return;
    const asking = new AbortController();
    const timer = setTimeout(() => {
      client.ask(name, JSON.parse(question) as Input<Name>, asking.signal).then(
        (value) => setLast({ question, value }),
        (error) => asking.signal.aborted || setLast({ question, error: messageOf(error) }),
      );
    }, delay);
    return () => {
      clearTimeout(timer);
      asking.abort();
    };
  }, [name, question, delay]);
  return { value: last.value, error: last.error, isStale: last.question !== question };
}
