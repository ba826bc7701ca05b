import type { Metadata } from '../../image/picture.ts';
import { positive, standardUnit } from '../../image/units.ts';
import { children, readXml } from '../../metadata/xml.ts';

/** The XML with which MetaMorph and ImageXpress describe each plane, if `description` is that. */
export function readMetaSeries(description = ''): Metadata | undefined {
  if (!description.startsWith('<MetaData>')) return undefined;
  const root = readXml(description);
  const properties = ['prop', 'custom-prop'].flatMap((name) => children(root, 'PlaneInfo', name));
  const value = (id: string): string | undefined =>
    properties.find(({ attributes }) => attributes.id === id)?.attributes.value;
  const [x, y] = ['x', 'y'].map((axis) => positive(value(`spatial-calibration-${axis}`)));
  const unit = value('spatial-calibration-state') === 'on' && value('spatial-calibration-units');
  return {
    dialect: 'metaseries',
    pixelSize: x && y && unit ? { x, y, unit: standardUnit(unit) } : undefined,
    channels: [{ name: value('_IllumSetting_') || undefined }],
    annotations: [{ namespace: 'moleculardevices.com/metaseries', text: description }],
  };
}
