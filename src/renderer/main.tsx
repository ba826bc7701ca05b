import { createRoot } from 'react-dom/client';
import icon from '../../assets/icon.svg';
import { App } from './shell/App.tsx';
import { run } from './state/commands.ts';
import { client } from './state/connection.ts';
import { listenForDrops } from './state/drop.ts';
import { forgetHistoryOnSavingBack } from './state/editing.ts';
import { listenForKeys } from './state/keys.ts';
import { followCurrentPicture } from './state/picture.ts';
import { keepRefreshed } from './state/refresh.ts';
import { currentItem, mirrorWorkbench } from './state/workbench.ts';
import './styles/index.css';
import { listenForArrows } from './viewer/gestures.ts';
import { startPlayback } from './viewer/playback.ts';
import { startPreview } from './viewer/preview.ts';

document.querySelector('link[rel=icon]')?.setAttribute('href', icon);
followCurrentPicture();
keepRefreshed();
forgetHistoryOnSavingBack();
startPreview();
startPlayback();
listenForKeys();
listenForArrows();
listenForDrops();
const root = createRoot(document.getElementById('app')!);
void mirrorWorkbench(run).then(() => {
  root.render(<App />);
  // Without it, the first image is only slower.
  if (!currentItem()) client.ask('warmUp', {}).catch(() => {});
});
