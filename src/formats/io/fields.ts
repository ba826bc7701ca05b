/** A header of numbers at fixed offsets, in either byte order. */
export class Fields {
  constructor(
    readonly bytes: Buffer,
    readonly littleEndian: boolean,
  ) {}

  short(at: number): number {
    return this.littleEndian ? this.bytes.readInt16LE(at) : this.bytes.readInt16BE(at);
  }

  integer(at: number): number {
    return this.littleEndian ? this.bytes.readInt32LE(at) : this.bytes.readInt32BE(at);
  }

  /** To the digits that it holds, so that 0.3 is not 0.30000001. */
  float(at: number): number {
    const value = this.littleEndian ? this.bytes.readFloatLE(at) : this.bytes.readFloatBE(at);
    return Number(value.toPrecision(7));
  }

  setIntegers(at: number, ...values: number[]): void {
    const write = this.littleEndian ? 'writeInt32LE' : 'writeInt32BE';
    values.forEach((value, index) => this.bytes[write](value, at + 4 * index));
  }

  setFloats(at: number, ...values: number[]): void {
    const write = this.littleEndian ? 'writeFloatLE' : 'writeFloatBE';
    values.forEach((value, index) => this.bytes[write](value, at + 4 * index));
  }
}
