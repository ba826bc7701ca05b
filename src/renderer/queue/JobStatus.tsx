import { Pause, Play, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Job } from '../../protocol/index.ts';
import { formatPercent, formatTimeLeft } from '../text/format.ts';
import { request } from '../state/connection.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { Progress } from '../widgets/Progress.tsx';

export function JobStatus({ job }: { job: Job }): ReactNode {
  const { kind, fraction, secondsLeft, isPaused } = job;
  const timeLeft = !isPaused && formatTimeLeft(secondsLeft);
  const parts = [isPaused ? 'Paused' : 'Saving', formatPercent(fraction), timeLeft];
  return (
    <div className="activity job">
      <Progress label="Saving" fraction={fraction} />
      {kind === 'queue' && (
        <IconButton
          label={isPaused ? 'Resume' : 'Pause'}
          icon={isPaused ? Play : Pause}
          onPress={() => request('setPaused', { isPaused: !isPaused })}
        />
      )}
      <IconButton label="Cancel saving" icon={X} onPress={() => request('cancel', {})} />
      {/* Last, since its width changes, and would move the buttons from under the pointer. */}
      <span>{parts.filter(Boolean).join(' · ')}</span>
    </div>
  );
}
