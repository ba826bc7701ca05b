import { Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { stepsOf, type FrameAxis, type PictureInfo } from '../../protocol/index.ts';
import { formatElapsed, formatLength } from '../text/format.ts';
import { changePicture, goToStep, togglePlayback, type Picture } from '../state/picture.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { Slider } from '../widgets/Slider.tsx';

const AXIS_NAMES: Record<FrameAxis['name'], string> = {
  z: 'Depth',
  t: 'Time',
  page: 'Page',
  wavelength: 'Wavelength',
  tile: 'Tile',
  phase: 'Phase',
  angle: 'Angle',
  lifetime: 'Lifetime',
  other: 'Step',
};

export function StackBar({ picture }: { picture: Picture }): ReactNode {
  const { info, channel, playing } = picture;
  if (info.axes.length === 0 && info.channels.length === 1) return null;
  const { name } = info.channels[channel];
  const steps = stepsOf(picture.frame, info.axes);
  return (
    <section className="stack-bar" aria-label="Stack">
      {info.channels.length > 1 && (
        <AxisSlider
          label="Channel"
          size={info.channels.length}
          step={channel}
          detail={name === `Channel ${channel + 1}` ? undefined : name}
          onChange={(channel) => changePicture({ channel })}
        />
      )}
      {info.axes.map((axis, index) => (
        <AxisSlider
          key={index}
          label={AXIS_NAMES[axis.name]}
          size={axis.size}
          step={steps[index]}
          detail={placeAlong(axis, steps[index], info)}
          onChange={(step) => goToStep(picture, index, step)}
        >
          <IconButton
            label={`${playing === index ? 'Pause' : 'Play'} ${AXIS_NAMES[axis.name].toLowerCase()}`}
            icon={playing === index ? Pause : Play}
            onPress={() => togglePlayback(index)}
          />
        </AxisSlider>
      ))}
    </section>
  );
}

interface AxisSliderProps {
  readonly label: string;
  readonly size: number;
  readonly step: number;
  readonly detail?: string;
  readonly onChange: (step: number) => void;
  readonly children?: ReactNode;
}

function AxisSlider({ label, size, step, detail, onChange, children }: AxisSliderProps): ReactNode {
  return (
    <div className="axis">
      <Slider
        label={label}
        value={step + 1}
        minValue={1}
        maxValue={size}
        output={`${step + 1} / ${size}`}
        detail={detail}
        onChange={(value) => onChange(value - 1)}
      />
      {children}
    </div>
  );
}

function placeAlong(
  { name, steps }: FrameAxis,
  step: number,
  info: PictureInfo,
): string | undefined {
  const { pixelSize, frameInterval } = info;
  if (steps) return formatLength(steps.values[step], steps.unit ?? '').trim();
  if (name === 'z' && pixelSize?.z) return formatLength(step * pixelSize.z, pixelSize.unit);
  if (name === 't' && frameInterval) return formatElapsed(step * frameInterval);
  return undefined;
}
