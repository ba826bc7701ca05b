import type { ReactNode } from 'react';
import { changeDisplay, type Picture } from '../state/picture.ts';
import { Slider } from '../widgets/Slider.tsx';

/** For looking into a RAW file's shadows. It counts from the camera's own exposure. */
export function ExposureBar({ picture }: { picture: Picture }): ReactNode {
  const { exposure: asShot } = picture.info;
  if (asShot === undefined) return null;
  const stops = Math.round(10 * ((picture.displays[0].exposure ?? asShot) - asShot)) / 10;
  const show = (stops: number): void => changeDisplay(picture, { exposure: asShot + stops });
  return (
    <section className="stack-bar" aria-label="Camera RAW">
      <div className="axis">
        <Slider
          label="Exposure"
          value={stops}
          minValue={-3}
          maxValue={7}
          step={0.1}
          output={`${stops < 0 ? '−' : '+'}${Math.abs(stops).toFixed(1)} EV`}
          detail="for viewing only"
          onChange={show}
          onDoubleClick={() => show(0)}
        />
      </div>
    </section>
  );
}
