/** A colour profile, sampled on a grid: three bytes of sRGB a node, the first input fastest. */
export interface ColourTable {
  readonly kind: 'table';
  readonly nodes: number;
  /** The nodes are evenly spaced before they are raised to this power. */
  readonly gamma: number;
  readonly srgb: Uint8Array;
}

/** The 16-bit colours of the nodes of a table, interleaved. */
export function nodeColours(nodes: number, inputs: number, gamma = 1): Uint16Array {
  const colours = new Uint16Array(nodes ** inputs * inputs);
  for (let node = 0, at = 0; at < colours.length; node++) {
    for (let input = 0, rest = node; input < inputs; input++, rest = Math.floor(rest / nodes)) {
      colours[at++] = Math.round(0xffff * ((rest % nodes) / (nodes - 1)) ** gamma);
    }
  }
  return colours;
}

/**
 * Looks up colours whose components run from 0 to 1, and writes them as RGBA. Interpolates in a
 * simplex, as colour engines do: the walk from a cell's first corner to its last takes the inputs
 * in the order of their fractions, so greys stay grey.
 */
export function lookUp(
  { nodes, gamma, srgb }: ColourTable,
  components: readonly Float64Array[],
  rgba: Uint8ClampedArray,
): void {
  const inputs = components.length;
  const strides = components.map((_, input) => 3 * nodes ** input);
  const fractions = new Float64Array(inputs);
  for (let pixel = 0; pixel < components[0].length; pixel++) {
    let corner = 0;
    for (let input = 0; input < inputs; input++) {
      const level = components[input][pixel];
      const position = (gamma === 1 ? level : level ** (1 / gamma)) * (nodes - 1);
      const cell = Math.min(Math.floor(position), nodes - 2);
      corner += cell * strides[input];
      fractions[input] = position - cell;
    }
    let red = srgb[corner];
    let green = srgb[corner + 1];
    let blue = srgb[corner + 2];
    for (let step = 0; step < inputs; step++) {
      let largest = 0;
      for (let input = 1; input < inputs; input++) {
        if (fractions[input] > fractions[largest]) largest = input;
      }
      const next = corner + strides[largest];
      red += fractions[largest] * (srgb[next] - srgb[corner]);
      green += fractions[largest] * (srgb[next + 1] - srgb[corner + 1]);
      blue += fractions[largest] * (srgb[next + 2] - srgb[corner + 2]);
      fractions[largest] = -1;
      corner = next;
    }
    rgba[4 * pixel] = red;
    rgba[4 * pixel + 1] = green;
    rgba[4 * pixel + 2] = blue;
  }
}
