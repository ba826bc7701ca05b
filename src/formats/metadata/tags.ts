export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  freeOffsets: 288,
  freeByteCounts: 289,
  resolutionUnit: 296,
  pageNumber: 297,
  software: 305,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  subDirectories: 330,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  oldJpegOffset: 513,
  oldJpegByteCount: 514,
  yCbCrCoefficients: 529,
  yCbCrSubsampling: 530,
  yCbCrPositioning: 531,
  referenceBlackWhite: 532,
  xmp: 700,
  imageDepth: 32997,
  olympusSis: 33560,
  metaMorphSettings: 33628,
  metaMorphPlanes: 33629,
  metaMorphWavelengths: 33630,
  metaMorphPositions: 33631,
  iptc: 33723,
  photoshop: 34377,
  lsmInfo: 34412,
  exifDirectory: 34665,
  icc: 34675,
  gpsDirectory: 34853,
  makerNote: 37500,
  photoshopLayers: 37724,
  interopDirectory: 40965,
  gdalNoData: 42113,
  dngVersion: 50706,
  imageJByteCounts: 50838,
  imageJMetadata: 50839,
  microManager: 51123,
  contentCredentials: 52545,
} as const;

export const TYPE = {
  byte: 1,
  ascii: 2,
  short: 3,
  long: 4,
  rational: 5,
  undefined: 7,
  directory: 13,
  long8: 16,
  directory8: 18,
} as const;

/** Bytes in one value, by type. */
export const TYPE_BYTES: readonly number[] = [
  0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8,
];

export const PHOTOMETRIC = {
  minIsWhite: 0,
  minIsBlack: 1,
  rgb: 2,
  palette: 3,
  cmyk: 5,
  yCbCr: 6,
  cieLab: 8,
  iccLab: 9,
  colourFilterArray: 32803,
  linearRaw: 34892,
} as const;

export const COMPRESSION = {
  none: 1,
  lzw: 5,
  jpeg: 7,
  deflate: 8,
  packBits: 32773,
  oldDeflate: 32946,
  zstandard: 50000,
} as const;

export function readUint(
  bytes: Buffer,
  offset: number,
  length: number,
  littleEndian: boolean,
): number {
  if (length === 8) {
    return Number(littleEndian ? bytes.readBigUInt64LE(offset) : bytes.readBigUInt64BE(offset));
  }
  return littleEndian ? bytes.readUIntLE(offset, length) : bytes.readUIntBE(offset, length);
}

export function packUints(
  values: readonly number[],
  length: number,
  littleEndian: boolean,
): Buffer {
  const bytes = Buffer.alloc(values.length * length);
  values.forEach((value, index) => {
    const offset = index * length;
    if (length === 8) bytes.writeBigUInt64BE(BigInt(value), offset);
    else bytes.writeUIntBE(value, offset, length);
    if (littleEndian) bytes.subarray(offset, offset + length).reverse();
  });
  return bytes;
}

export const MAX_LONG = 2 ** 32 - 1;
