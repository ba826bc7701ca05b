import { X } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { Recipe } from '../../protocol/index.ts';
import { formatLength, formatUnit } from '../text/format.ts';
import type { Line, Picture } from '../state/picture.ts';
import { toggleLine } from '../state/view.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { Plot, type Series } from '../widgets/Plot.tsx';
import { useTrace } from './use-trace.ts';

export function LineProfile(props: { picture: Picture; recipe: Recipe; line: Line }): ReactNode {
  const { picture, recipe, line } = props;
  const { traces, isStale } = useTrace(picture, recipe, line);
  const { x, y, unit } = picture.info.pixelSize ?? { x: 1, y: 1, unit: 'px' };
  const length = Math.hypot(x * (line.to.x - line.from.x), y * (line.to.y - line.from.y));
  const series = (['before', 'after'] as const).flatMap((side) =>
    traces.map(({ colour, [side]: values = [] }): Series => {
      const spacing = length / (values.length - 1 || 1);
      const points = values.map((value, index) => ({ x: index * spacing, y: value }));
      return { points, colour, isFaint: side === 'before' };
    }),
  );
  return (
    <section className="profile" aria-label="Line profile" aria-busy={isStale}>
      <header>
        <h2>Line profile</h2>
        <span>{formatLength(length, unit)}</span>
        <ul className="legends" aria-label="Legend">
          {traces.map(({ name, colour }, index) => (
            <li
              key={index}
              className="legend dot clipped"
              style={{ '--key': colour } as CSSProperties}
            >
              {name}
            </li>
          ))}
          <li className="legend faint">Before</li>
          <li className="legend">After</li>
        </ul>
        <IconButton label="Close the profile" icon={X} onPress={toggleLine} />
      </header>
      <Plot
        label="Values along the line, before and after"
        series={series}
        height={124}
        unit={formatUnit(unit)}
      />
    </section>
  );
}
