import { type Axis, EXTRA_AXES } from '../../image/picture.ts';
import { children, type XmlElement } from '../../metadata/xml.ts';

/** OME has only C, Z and T. Its Modulo annotation folds one more axis into each, as the faster. */
export const MODULO_NAMESPACE = 'openmicroscopy.org/omero/dimension/modulo';

export type OmeAxis = 'c' | 'z' | 't';

export type Modulo = Partial<Record<OmeAxis, Axis>>;

export const OME_AXES: readonly OmeAxis[] = ['c', 'z', 't'];

/** Where Bio-Formats puts each. */
const USUAL_HOSTS: Partial<Record<Axis['name'], OmeAxis>> = {
  wavelength: 'c',
  angle: 'z',
  phase: 't',
  lifetime: 't',
};

export function isExtraAxis({ name }: Axis): boolean {
  return EXTRA_AXES.some((extra) => extra === name);
}

export function moduloType({ name }: Axis): string {
  return name === 'wavelength' ? 'lambda' : name;
}

export interface Folding {
  readonly modulo: Modulo;
  /** The axes in the order of the pages, fastest first. */
  readonly order: readonly Axis[];
  /** Those that OME has no place for, whose steps become images. */
  readonly images: readonly Axis[];
}

export function foldAxes(axes: readonly Axis[]): Folding {
  const modulo: Modulo = {};
  for (const axis of axes.filter(isExtraAxis)) {
    const hosts: OmeAxis[] = [USUAL_HOSTS[axis.name] ?? 't', 't', 'z', 'c'];
    const host = hosts.find((each) => !modulo[each]);
    if (host) modulo[host] = axis;
  }
  const held = OME_AXES.flatMap((host) => [
    ...(modulo[host] ? [modulo[host]] : []),
    ...axes.filter(({ name }) => name === host),
  ]);
  const images = axes.filter((axis) => !held.includes(axis));
  return { modulo, order: [...held, ...images], images };
}

function axisAlong(along: XmlElement): Axis {
  const { Type, Start, End, Step = '1', Unit: unit } = along.attributes;
  const name = Type === 'lambda' ? 'wavelength' : EXTRA_AXES.find((extra) => extra === Type);
  const values = children(along, 'Label').map(({ text }) => Number(text));
  const size = values.length || Math.round((Number(End) - Number(Start)) / Number(Step)) + 1;
  const isMeasured = values.length > 0 && values.every(Number.isFinite);
  return { name: name ?? 'other', size, ...(isMeasured && { steps: { values, unit } }) };
}

/** By the ID of each annotation. */
export function readModulos(root: XmlElement): Map<string, Modulo> {
  const annotations = children(root, 'StructuredAnnotations', 'XMLAnnotation').filter(
    ({ attributes }) => attributes.Namespace === MODULO_NAMESPACE,
  );
  return new Map(
    annotations.map((annotation) => {
      const modulo: Modulo = {};
      for (const host of OME_AXES) {
        const [along] = children(annotation, 'Value', 'Modulo', `ModuloAlong${host.toUpperCase()}`);
        if (along) modulo[host] = axisAlong(along);
      }
      return [annotation.attributes.ID, modulo];
    }),
  );
}

/** Takes the folded axes out again. One that does not divide its host is passed over. */
export function unfoldAxes(axes: readonly Axis[], modulo: Modulo): Axis[] {
  return axes.flatMap((axis) => {
    const inner = modulo[axis.name as OmeAxis];
    if (!inner || !(inner.size > 0) || axis.size % inner.size !== 0) return [axis];
    return [inner, { name: axis.name, size: axis.size / inner.size }];
  });
}
