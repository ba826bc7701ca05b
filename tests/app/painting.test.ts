import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { Channels } from '../../src/workbench/viewing/channels.ts';
import { Orientation } from '../../src/core/image/orientation.ts';
import { lookUp, nodeColours } from '../../src/workbench/painter/colour-table.ts';
import { histogram } from '../../src/workbench/painter/histogram.ts';
import { paint } from '../../src/workbench/painter/paint.ts';
import { Viewport } from '../../src/renderer/state/viewport.ts';

function paintWhole(samples, { width, height, samplesPerPixel = 1, orientation = 1 }, more = {}) {
  const { level = 0, components = [0], alpha } = more;
  const turn = new Orientation({ width, height, samplesPerPixel, orientation });
  const region = { ...turn.shownSize, walk: turn.walkFrom({ x: 0, y: 0 }), level, isRough: false };
  const sources = [{ samples, components, range: [0, 255] }];
  return paint({ sources, region, alpha });
}

describe('painting', () => {
  it.each([1, 2, 3, 4, 5, 6, 7, 8])('turns orientation %i as libvips does', async (orientation) => {
    const size = { width: 4, height: 3 };
    const samples = Uint8Array.from({ length: 36 }, (_, index) => 7 * index);
    const file = sharp(samples, { raw: { ...size, channels: 3 } }).withMetadata({ orientation });
    const turned = sharp(await file.png().toBuffer(), { ignoreIcc: true }).autoOrient();
    const layout = { ...size, samplesPerPixel: 3, orientation };
    const { pixels } = paintWhole(samples, layout, { components: [0, 1, 2] });
    expect([...pixels]).toEqual([...(await turned.ensureAlpha().raw().toBuffer())]);

    const turn = new Orientation(layout);
    const rect = { x: 1, y: 0, width: 2, height: 1 };
    expect(turn.toStored(turn.toShown(rect))).toEqual(rect);
  });

  it('leaves out of a mean what is not finite', () => {
    const samples = Float32Array.of(10, NaN, Infinity, 30);
    expect(paintWhole(samples, { width: 2, height: 2 }, { level: 1 }).pixels[0]).toBe(20);
  });

  it.each([
    [false, [100, 255, 250, 0]],
    [true, [100, 255, 0, 0]],
  ])('lets no hidden colour through (premultiplied: %s)', (isPremultiplied, values) => {
    const layout = { width: 2, height: 1, samplesPerPixel: 2 };
    const alpha = { sample: 1, opaque: 255, isPremultiplied };
    const { pixels } = paintWhole(Uint8Array.from(values), layout, { level: 1, alpha });
    expect([...pixels]).toEqual([100, 100, 100, 128]);
  });

  it('interpolates a colour table exactly where the profile is linear', () => {
    const rotate = (colour) => [colour[1], colour[2], colour[0]];
    const nodes = [...nodeColours(52, 3)].map((value) => value / 257);
    const srgb = Uint8Array.from(nodes, (_, at) => nodes[at - (at % 3) + ((at + 1) % 3)]);
    const byte = fc.integer({ min: 0, max: 255 });
    const property = fc.property(fc.tuple(byte, byte, byte), (colour) => {
      const rgba = new Uint8ClampedArray(4);
      lookUp(
        { nodes: 52, gamma: 1, srgb },
        colour.map((value) => Float64Array.of(value / 255)),
        rgba,
      );
      expect([...rgba.slice(0, 3)]).toEqual(rotate(colour));
    });
    fc.assert(property, { seed: 1 });
  });

  it('gives a histogram of any data a usable range', () => {
    const of = (samples) => histogram({ samples, samplesPerPixel: 1, components: [0] });
    expect(of(Uint16Array.of(5, 7, 7))).toMatchObject({ extent: [5, 7], counts: [1, 0, 2] });
    expect(of(Float32Array.of(NaN)).bulk).toEqual([0, 1]);
    expect(of(Int16Array.of(-4, -4)).bulk).toEqual([-4, 0]);
    const spiked = Float32Array.from({ length: 5000 }, (_, at) => (at ? at % 10 : 1e9));
    expect(of(spiked)).toMatchObject({ extent: [0, 1e9], bulk: [0, 9] });
  });

  it('finds planes whatever the order of the axes', () => {
    const axes = [
      { name: 'z', size: 4 },
      { name: 'c', size: 3 },
      { name: 't', size: 5 },
    ];
    const channels = new Channels({ axes, samplesPerPixel: 1, colour: 'grey', alpha: 'none' });
    expect(channels.locate(2, 1 + 4 * 3).plane).toBe(1 + 4 * (2 + 3 * 3));
  });
});

describe('the viewport', () => {
  const picture = { width: 6000, height: 4000 };
  const pane = { width: 1001, height: 700 };
  const zoom = fc.double({ min: 0.5, max: 32, noNaN: true });

  it('keeps what is under the pointer there while zooming', () => {
    const anchor = fc.record({ x: fc.nat(1000), y: fc.nat(699) });
    const property = fc.property(zoom, zoom, anchor, (from, to, anchor) => {
      const before = new Viewport(picture, pane, { zoom: from, centre: { x: 3000, y: 2000 } });
      const after = new Viewport(picture, pane, before.zoomedTo(to, anchor));
      const moved = after.toPane(before.toPicture(anchor));
      // Each of the two rounds its corner to half a pixel.
      const slack = 0.501 * (1 + to / from);
      expect(Math.abs(moved.x - anchor.x)).toBeLessThan(slack);
      expect(Math.abs(moved.y - anchor.y)).toBeLessThan(slack);
    });
    fc.assert(property, { seed: 1 });
  });

  it('fits, stays on the picture, and never magnifies a reduced level', () => {
    const fitted = new Viewport(picture, pane);
    expect([fitted.showsAll, fitted.level]).toEqual([true, 2]);
    const far = new Viewport(picture, pane, { zoom: 100, centre: { x: -50, y: 1e6 } });
    expect(far.zoom).toBe(32);
    expect([far.visible.x, far.visible.y + far.visible.height]).toEqual([0, 4000]);
  });
});
