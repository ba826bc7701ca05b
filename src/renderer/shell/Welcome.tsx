import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import icon from '../../../assets/icon.svg';
import sample from '../../../assets/sample-card.jpg';
import { nameOf } from '../text/format.ts';
import { run } from '../state/commands.ts';
import { request } from '../state/connection.ts';
import { useWorkbench } from '../state/workbench.ts';

const RECENT_SHOWN = 5;

export function Welcome(): ReactNode {
  const recent = useWorkbench((state) => state.recent);
  return (
    <main className="welcome">
      <img className="logo" src={icon} alt="" />
      <h1>Kindred</h1>
      <p>Drop photographs, RAW files, microscope stacks or whole folders here.</p>
      <div className="button-row">
        <Button className="button primary" onPress={() => run('open')}>
          Open…
        </Button>
        <Button className="button" onPress={() => run('openFolder')}>
          Open Folder…
        </Button>
      </div>
      <div className="starters">
        <section>
          <h2>Sample</h2>
          <Button className="sample" aria-label="Try the sample" onPress={() => run('openSample')}>
            <img src={sample} alt="" />
            <span className="chip">Try the sample</span>
          </Button>
        </section>
        {recent.length > 0 && (
          <section className="recent" aria-label="Recent">
            <h2>Recent</h2>
            {recent.slice(0, RECENT_SHOWN).map((path) => (
              <Button key={path} className="option" onPress={() => request('openRecent', { path })}>
                <span className="clipped" title={path}>
                  {nameOf(path)}
                </span>
              </Button>
            ))}
          </section>
        )}
      </div>
      <p className="hint">Everything stays on this computer.</p>
    </main>
  );
}
