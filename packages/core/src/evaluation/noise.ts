import type { Position } from "../run/iterate.js";

/** A value of `f` is the sum of several rounded terms, so it errs by more than its last bit. */
const ROUNDINGS = 10;

/** How far the values of `f` can be trusted. */
export class Noise {
  /** Rounding in `f` beyond its last digits. */
  cancellation = 0;

  constructor(private readonly position: Position) {}

  /** The change of `f` near the current point that need not be real. */
  get level(): number {
    return ROUNDINGS * Number.EPSILON * Math.abs(this.position.point.f) + this.cancellation;
  }
}
