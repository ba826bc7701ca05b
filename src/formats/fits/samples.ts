import type { Samples, SampleType } from '../image/picture.ts';
import { createSamples } from '../image/samples.ts';
import { bytesInSample, decodeSamples, encodeSamples } from '../image/stored-samples.ts';
import type { Header } from './header.ts';

/** How a header's numbers become samples. */
export interface FitsCoding {
  /** As stored, but for `isShifted`. */
  readonly stored: SampleType;
  /** FITS has no unsigned words or signed bytes, and shifts them by half their range with BZERO. */
  readonly isShifted: boolean;
  /** The integer that stands for a pixel with no value. Such images are read as floats, with NaN. */
  readonly blank?: number;
  readonly sampleType: SampleType;
}

function shiftOf(bits: number): number {
  return bits === 8 ? -128 : 2 ** (bits - 1);
}

export function codingOf(header: Header): FitsCoding {
  const code = header.number('BITPIX') ?? 0;
  const bits = Math.abs(code);
  const isShifted =
    code > 0 && header.number('BZERO') === shiftOf(bits) && (header.number('BSCALE') ?? 1) === 1;
  const isUnsigned = (bits === 8) !== isShifted;
  const stored: SampleType = { kind: code < 0 ? 'float' : isUnsigned ? 'uint' : 'int', bits };
  const blank = code > 0 && bits < 64 ? header.number('BLANK') : undefined;
  if (blank === undefined) return { stored, isShifted, sampleType: stored };
  const sampleType = { kind: 'float', bits: bits > 16 ? 64 : 32 } as const;
  return { stored, isShifted, blank: blank + (isShifted ? shiftOf(bits) : 0), sampleType };
}

/** Whether the header scales the samples in some other way than `isShifted`. */
export function isScaled(header: Header): boolean {
  const isPlain = (header.number('BZERO') ?? 0) === 0 && (header.number('BSCALE') ?? 1) === 1;
  return !isPlain && !codingOf(header).isShifted;
}

/** `header`, changed to hold samples of this type. They keep the scaling that they had. */
export function withSampleType(header: Header, type: SampleType): Header {
  const bits = type.kind === 'float' ? Math.max(type.bits, 32) : 8 * bytesInSample(type);
  const plain = header.without('BLANK').with('BITPIX', type.kind === 'float' ? -bits : bits);
  const needsShift = type.kind !== 'float' && (type.kind === 'uint') !== (bits === 8);
  if (needsShift) return plain.with('BSCALE', 1).with('BZERO', BigInt(shiftOf(bits)));
  return codingOf(header).isShifted ? plain.without('BZERO', 'BSCALE') : plain;
}

/** Shifting by half the range turns over the highest bit, which comes first. */
function shift(bytes: Uint8Array, { stored, isShifted }: FitsCoding): void {
  if (isShifted) for (let at = 0; at < bytes.length; at += stored.bits / 8) bytes[at] ^= 0x80;
}

export function decodeFits(memory: Buffer, coding: FitsCoding): Samples {
  const { stored, blank, sampleType } = coding;
  shift(memory, coding);
  const numbers = decodeSamples(memory, { sampleType: stored, littleEndian: false });
  if (blank === undefined) return numbers;
  const samples = createSamples(sampleType, numbers.length);
  for (let at = 0; at < samples.length; at++)
    samples[at] = numbers[at] === blank ? NaN : numbers[at];
  return samples;
}

/** No value may round to the blank. */
function withBlanks(samples: Samples, { kind, bits }: SampleType, blank: number): Samples {
  const lowest = kind === 'int' ? -(2 ** (bits - 1)) : 0;
  return samples.map((value) => {
    if (Number.isNaN(value)) return blank;
    const whole = Math.min(Math.max(Math.round(value), lowest), lowest + 2 ** bits - 1);
    return whole !== blank ? whole : blank === lowest ? whole + 1 : whole - 1;
  });
}

export function encodeFitsSamples(samples: Samples, coding: FitsCoding): Buffer {
  const { stored, blank } = coding;
  const numbers = blank === undefined ? samples : withBlanks(samples, stored, blank);
  const bytes = encodeSamples(numbers, { sampleType: stored, littleEndian: false });
  shift(bytes, coding);
  return bytes;
}
