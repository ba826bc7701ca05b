import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { Button, GridListItem } from 'react-aria-components';
import type { Bitmap, Item } from '../../protocol/index.ts';
import { formatPercent, nameOf, withoutPath } from '../format.ts';
import { request } from '../state/connection.ts';
import { useAnswer } from '../state/use-answer.ts';
import { useWorkbench } from '../state/workbench.ts';
import { toImageData } from '../viewer/loader.ts';
import { Progress } from '../widgets/Progress.tsx';

/** Rows that only scroll past open no file. */
const RESTING = { delay: 150 };

export function Row({ item }: { item: Item }): ReactNode {
  return (
    <GridListItem className="film-row" id={item.id} textValue={item.name}>
      <RowContent key={item.id} item={item} />
    </GridListItem>
  );
}

function RowContent({ item }: { item: Item }): ReactNode {
  const { id, name } = item;
  const thumbnail = useAnswer('thumbnail', { id }, RESTING);
  return (
    <>
      <div className="thumbnail">{thumbnail.value && <Thumbnail bitmap={thumbnail.value} />}</div>
      <div className="film-text">
        <span className="clipped" title={name}>
          {name}
        </span>
        <Outcome item={item} openingError={thumbnail.error} />
      </div>
      <Button
        className="icon-button"
        aria-label={`Close ${name}`}
        onPress={() => request('remove', { ids: [id] })}
      >
        <X />
      </Button>
    </>
  );
}

function Thumbnail({ bitmap }: { bitmap: Bitmap }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(
    () => canvas.current!.getContext('2d')!.putImageData(toImageData(bitmap), 0, 0),
    [bitmap],
  );
  return <canvas ref={canvas} width={bitmap.width} height={bitmap.height} aria-hidden />;
}

function Outcome({ item, openingError }: { item: Item; openingError?: string }): ReactNode {
  const { name, status, recipe } = item;
  const methods = useWorkbench((state) => state.methods);
  const failure =
    status.state === 'failed' ? status.message : status.state === 'idle' && openingError;
  if (failure) {
    return (
      <span className="outcome failed">
        <CircleAlert aria-label="Failed" /> {withoutPath(failure, name)}
      </span>
    );
  }
  if (status.state === 'working') return <Progress label={name} fraction={status.fraction} />;
  if (status.state === 'waiting') return <span className="outcome">Waiting</span>;
  if (status.state === 'saved') {
    return (
      <span className="outcome saved" title={`Saved as ${nameOf(status.output)}`}>
        <CircleCheck /> {['Saved', ...status.warnings].join('. ')}
      </span>
    );
  }
  const { method, strength } = recipe.settings;
  const title = methods.find(({ id }) => id === method)?.title;
  return (
    <span className="outcome">
      {title} · {formatPercent(strength)}
    </span>
  );
}
