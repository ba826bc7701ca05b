/** A stretch of a tile's work. Reporting is also the moment at which a cancelled job stops. */
export class Progress {
  constructor(
    private readonly checkpoint: (fraction: number) => void,
    private readonly start = 0,
    private readonly length = 1,
  ) {}

  report(fraction: number): void {
    this.checkpoint(this.start + this.length * fraction);
  }

  /** The stretch between two fractions of this one. */
  between(from: number, to: number): Progress {
    return new Progress(
      this.checkpoint,
      this.start + this.length * from,
      this.length * (to - from),
    );
  }
}
