import { addScaled, dot, norm } from "@arcopt/core";

/** A vector that is this full is multiplied whole, which is faster than looking up its entries. */
const DENSE_SHARE = 0.4;

/** The gradient of a constraint or of a bound. Most have few entries that are not zero, and it lists those. */
export class Normal {
  readonly entries: Float64Array;
  /** The Euclidean length. */
  length = 0;
  /** The indices of the entries that are not zero. */
  readonly support: number[] = [];

  constructor(entries: Float64Array) {
    this.entries = entries;
    this.update();
  }

  /** Call this after a change to `entries`. */
  update(): void {
    const { entries, support } = this;
    let count = 0;
    for (let j = 0; j < entries.length; j++) if (entries[j] !== 0) support[count++] = j;
    support.length = count;
    this.length = norm(entries);
  }

  dot(v: Float64Array): number {
    const { entries, support } = this;
    if (support.length > DENSE_SHARE * entries.length) return dot(entries, v);
    let sum = 0;
    for (let k = 0; k < support.length; k++) sum += entries[support[k]] * v[support[k]];
    return sum;
  }

  /** Adds `factor` times this vector to `out`. */
  addTo(out: Float64Array, factor: number): void {
    const { entries, support } = this;
    if (support.length > DENSE_SHARE * entries.length) addScaled(out, factor, entries, out);
    else for (let k = 0; k < support.length; k++) out[support[k]] += factor * entries[support[k]];
  }
}
