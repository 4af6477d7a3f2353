// A valley that curves away to infinity rises along every straight line, so no probe can follow it. Only the run's own
// path shows it: a variable keeps moving away from zero while `f` levels off.
import type { Homes } from "../run/parts.js";

/** `f` has levelled off while it falls by less than this share of its size. */
const LEVEL = 1e-6;
/** A variable drifts if it has moved by this share of its size since then. Near a minimum it moves far less. */
const FAR = 0.2;
/** It must have done so in this many steps without turning back. Along a ridge, rounding makes a jump or two either way. */
const STEPS = 3;
/** A move by less than this share of the variable's size counts as none. */
const STILL = 1e-3;

function countOutward(x: Float64Array, before: Float64Array, typical: Float64Array, outward: Uint32Array): void {
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i]);
    const growth = size - Math.abs(before[i]);
    const change = Math.abs(growth);
    if (change > STILL * size && change > STILL * typical[i]) outward[i] = growth > 0 ? outward[i] + 1 : 0;
  }
}

export class Drift {
  /** Where `f` began to level off. */
  readonly #anchor: Float64Array;
  #anchorF = Infinity;
  /** Each variable's steps away from zero since then. */
  readonly #outward: Uint32Array;

  constructor(private readonly homes: Pick<Homes, "iterate" | "sizes">) {
    this.#anchor = homes.iterate.point.x.slice();
    this.#outward = new Uint32Array(this.#anchor.length);
  }

  /** Called at the start and after each accepted step, with how far `f` has fallen since the start. */
  note(gain: number): void {
    const { iterate, sizes } = this.homes;
    const { x, f } = iterate.point;
    if (this.#anchorF - f > LEVEL * Math.min(Math.abs(f), gain)) {
      this.#anchor.set(x);
      this.#anchorF = f;
      this.#outward.fill(0);
      return;
    }
    countOutward(x, iterate.trial.x, sizes.typical, this.#outward);
  }

  has(i: number): boolean {
    const { iterate, sizes } = this.homes;
    const value = iterate.point.x[i];
    return this.#outward[i] >= STEPS && Math.abs(value) - Math.abs(this.#anchor[i]) >= FAR * sizes.of(i, value);
  }
}
