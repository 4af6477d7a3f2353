/** A value of `f` is the sum of several rounded terms, so it errs by more than its last bit. */
const ROUNDINGS = 10;
/** Two noisy values rarely differ by more than this many standard deviations of one. */
const DEVIATIONS = 3;

/** How far the values of `f` can be trusted. */
export class Noise {
  /** Rounding in `f` beyond its last digits. */
  cancellation = 0;
  /** The last measurement: a standard deviation, and the size of `f` where it was made. */
  #measured = { deviation: 0, size: 1 };
  /** The noise is taken to follow this power of `|f|`: 1 if it is relative, and 0 if it is absolute. */
  #power = 1;

  /** `stated` is the caller's option, which replaces every measurement. */
  constructor(
    private readonly position: { readonly point: { readonly f: number } },
    readonly stated?: number,
  ) {}

  /** The change of `f` near the current point that need not be real. */
  get level(): number {
    return this.rounding + DEVIATIONS * this.deviation;
  }

  /** The part of that level which rounding explains. */
  get rounding(): number {
    return ROUNDINGS * Number.EPSILON * Math.abs(this.position.point.f) + this.cancellation;
  }

  /** The error, beyond rounding, of a value near the current point. */
  get deviation(): number {
    return this.deviationAt(this.position.point.f);
  }

  /** The error, beyond rounding, of a value near `f`. */
  deviationAt(f: number): number {
    const { deviation, size } = this.#measured;
    return this.stated ?? (deviation && deviation * (Math.abs(f) / size) ** this.#power);
  }

  /** Takes in a measurement made where the function is `f`. */
  record(f: number, deviation: number): void {
    const before = this.#measured;
    const size = Math.max(Math.abs(f), deviation);
    if (!(size > 0)) return;
    const decades = Math.log10(size / before.size);
    // Over less than a decade, the errors of the two measurements would decide the power.
    if (before.deviation > 0 && deviation > 0 && Math.abs(decades) >= 1)
      this.#power = Math.min(Math.max(Math.round((2 * Math.log10(deviation / before.deviation)) / decades) / 2, 0), 1);
    this.#measured = { deviation, size };
  }
}
