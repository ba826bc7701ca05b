import { stepsOf } from '../../protocol/index.ts';
import { goToStep, usePicture } from '../state/picture.ts';
import { usePreview } from './preview.ts';

const FRAME_MILLISECONDS = 100;

/** No frame is skipped or shown half clean: playback waits for the engine. */
export function startPlayback(): void {
  let timer: number | undefined;
  usePreview.subscribe(({ preview }) => {
    if (preview?.picture.playing === undefined || !preview.isComplete) return;
    timer ??= window.setTimeout(() => {
      timer = undefined;
      advance();
    }, FRAME_MILLISECONDS);
  });
}

function advance(): void {
  const { picture } = usePicture.getState();
  if (picture?.playing === undefined) return;
  const { frame, playing, info } = picture;
  goToStep(picture, playing, (stepsOf(frame, info.axes)[playing] + 1) % info.axes[playing].size);
}
