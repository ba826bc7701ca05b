import { ImageOff, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import type { Item } from '../../protocol/index.ts';
import { withoutPath } from '../text/format.ts';
import { run } from '../state/commands.ts';
import { usePicture } from '../state/picture.ts';
import { ExposureBar } from '../viewer/ExposureBar.tsx';
import { LineProfile } from '../viewer/LineProfile.tsx';
import { StackBar } from '../viewer/StackBar.tsx';
import { Viewer } from '../viewer/Viewer.tsx';

/** The middle of the window: the picture, or why it is not there. */
export function Stage({ item: { name, recipe } }: { item: Item }): ReactNode {
  const picture = usePicture((state) => state.picture);
  const error = usePicture((state) => state.error);
  const line = usePicture((state) => state.line);
  return (
    <main className="stage">
      {picture ? (
        <>
          <Viewer picture={picture} recipe={recipe} />
          {line && <LineProfile picture={picture} recipe={recipe} line={line} />}
          <ExposureBar picture={picture} />
          <StackBar picture={picture} />
        </>
      ) : error ? (
        <div className="message" role="alert">
          <ImageOff />
          <h2>{name} cannot be opened</h2>
          <p>{withoutPath(error, name)}</p>
          <Button className="button" onPress={() => run('remove')}>
            Close
          </Button>
        </div>
      ) : (
        <div className="message opening" role="status">
          <LoaderCircle className="spinning" />
          <p>Opening {name}…</p>
        </div>
      )}
    </main>
  );
}
