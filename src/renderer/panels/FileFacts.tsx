import type { ReactNode } from 'react';
import type { PictureInfo } from '../../protocol/index.ts';
import { formatLength, formatValue } from '../text/format.ts';

const PROFILES = { none: 'None', embedded: 'Embedded', unreadable: 'Cannot be read' };

export function FileFacts({ info }: { info: PictureInfo }): ReactNode {
  const { pixelSize, frameInterval, description } = info;
  const facts = {
    Size: `${info.width} × ${info.height}`,
    Type: info.kind + (info.hasAlpha ? ', with alpha' : ''),
    'Colour profile':
      info.exposure === undefined &&
      (info.isColour || info.profile !== 'none') &&
      PROFILES[info.profile],
    Pixel:
      pixelSize && `${formatValue(pixelSize.x)} × ${formatLength(pixelSize.y, pixelSize.unit)}`,
    'Depth step': pixelSize?.z && formatLength(pixelSize.z, pixelSize.unit),
    'Frame interval': frameInterval && `${formatValue(frameInterval)} s`,
  };
  return (
    <>
      <dl className="facts-list">
        {Object.entries(facts)
          .filter(([, value]) => value)
          .map(([name, value]) => (
            <div key={name} className="row">
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
      </dl>
      {description && <p className="hint quoted">{description}</p>}
    </>
  );
}
