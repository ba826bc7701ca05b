import { inflateAtMost } from '../codecs/inflate.ts';
import { checkClaim, checkPlaneCount, checkPlaneSize, DEFLATE_EXPANSION } from '../image/limits.ts';
import type { Samples, SampleType } from '../image/picture.ts';
import { damaged, unsupported } from '../io/problems.ts';
import { bytesOf, createSamples } from '../image/samples.ts';
import { gatherSamples } from '../image/stored-samples.ts';
import type { Chunks } from './chunks.ts';
import type { Variant } from './variant.ts';

const FRAME_NAME = /^ImageDataSeq\|(\d+)$/;
const TIME_STAMP_BYTES = 8;
const COMPRESSION = { lossless: 0, lossy: 1, none: 2 };
const FLOAT_PIXELS = 2;

/** The frames of an ND2. Each holds every channel, interleaved. */
export class Frames {
  readonly width: number;
  readonly height: number;
  readonly sampleType: SampleType;
  /** The samples in a pixel, of all channels together. */
  readonly components: number;
  readonly count: number;
  readonly present: ReadonlySet<number>;
  private readonly rowBytes: number;
  private readonly isCompressed: boolean;
  /** The channels of a frame are read one after another. */
  private latest?: { index: number; bytes: Promise<Uint8Array> };

  constructor(
    private readonly chunks: Chunks,
    attributes: Variant,
  ) {
    const whole = (name: string): number => Math.trunc(attributes.number(name) ?? 0);
    const [width, height, bits] = [whole('uiWidth'), whole('uiHeight'), whole('uiBpcInMemory')];
    [this.width, this.height, this.components] = [width, height, whole('uiComp')];
    checkPlaneSize({ width, height, samplesPerPixel: this.components });
    if (![8, 16, 32].includes(bits)) throw damaged(`its header claims ${bits}-bit samples`);
    const isFloat = bits === 32 && (attributes.number('ePixelType') ?? 2) === FLOAT_PIXELS;
    this.sampleType = { kind: isFloat ? 'float' : 'uint', bits };
    this.rowBytes = Math.max(whole('uiWidthBytes'), (width * this.components * bits) / 8);

    const compression = attributes.number('eCompression') ?? COMPRESSION.none;
    if (compression === COMPRESSION.lossy) {
      throw unsupported('an ND2 with lossy compression', 'from NIS-Elements as a lossless one');
    }
    this.isCompressed = compression === COMPRESSION.lossless;

    const stated = whole('uiSequenceCount') || Infinity;
    const numbers = chunks.names.map((name) => Number(FRAME_NAME.exec(name)?.[1]));
    this.present = new Set(numbers.filter((number) => number < stated));
    this.count = [...this.present].reduce((count, number) => Math.max(count, number + 1), 0);
    if (this.count === 0) throw damaged('it holds no image');
    checkPlaneCount(this.count);
    checkClaim(this.count, 16 * this.present.size);
  }

  /** Refuses a size that the first frame's data does not bear out. */
  async check(): Promise<void> {
    const [first] = this.present;
    this.checkLength((await this.chunks.locate(`ImageDataSeq|${first}`))?.length ?? 0);
  }

  /** In seconds since the experiment began. */
  async timeOf(index: number): Promise<number> {
    const stamp = await this.chunks.read(`ImageDataSeq|${index}`, TIME_STAMP_BYTES);
    return stamp ? stamp.readDoubleLE() / 1000 : NaN;
  }

  /** These components of each pixel. A frame that was never taken is black. */
  async read(index: number, components: readonly number[]): Promise<Samples> {
    const { width, height, sampleType, rowBytes } = this;
    const plane = createSamples(sampleType, width * height * components.length);
    if (!this.present.has(index)) return plane;
    if (this.latest?.index !== index) this.latest = { index, bytes: this.unpack(index) };
    const sampleBytes = sampleType.bits / 8;
    const offsets = components.map((component) => component * sampleBytes);
    const pixelBytes = this.components * sampleBytes;
    const strides = { width, height, sampleBytes, pixelBytes, rowBytes, offsets };
    gatherSamples(await this.latest.bytes, strides, bytesOf(plane));
    return plane;
  }

  private checkLength(length: number): void {
    const expansion = this.isCompressed ? DEFLATE_EXPANSION : 1;
    checkClaim(this.rowBytes * this.height, (length - TIME_STAMP_BYTES) * expansion);
  }

  private async unpack(index: number): Promise<Uint8Array> {
    const chunk = (await this.chunks.read(`ImageDataSeq|${index}`)) ?? Buffer.alloc(0);
    this.checkLength(chunk.length);
    const stored = chunk.subarray(TIME_STAMP_BYTES);
    if (!this.isCompressed) return stored;
    const bytes = Buffer.allocUnsafe(this.rowBytes * this.height);
    if ((await inflateAtMost(stored, bytes.length, bytes)) < bytes.length) {
      throw damaged(`frame ${index + 1} is incomplete`);
    }
    return bytes;
  }
}
