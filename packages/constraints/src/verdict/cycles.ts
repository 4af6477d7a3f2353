/** Iterations are compared in stretches of this length, and so many in a row without a gain make a cycle. */
const STRETCH = 50;
const MOST_BARREN = 2;
/** The violation gains if no more than this share of it is left. */
const FALL = 0.5;

/**
 * The price of a breach and the units of the rows change during a run, so every step may be an improvement by the
 * measure of its time while the run goes round in a circle. This tells so from `f` and the violation alone.
 */
export class CycleWatch {
  #previous = { f: Infinity, violation: Infinity };
  #current = { f: Infinity, violation: Infinity };
  #count = 0;
  #barren = 0;

  get cycling(): boolean {
    return this.#barren >= MOST_BARREN;
  }

  /** A fall of `f` by no more than `noise` in each iteration is no gain. */
  note(f: number, violation: number, noise: number): void {
    const [previous, current] = [this.#previous, this.#current];
    current.f = Math.min(current.f, f);
    current.violation = Math.min(current.violation, violation);
    if (++this.#count % STRETCH !== 0) return;
    this.#barren =
      current.f < previous.f - STRETCH * noise || current.violation < FALL * previous.violation ? 0 : this.#barren + 1;
    this.#previous = current;
    this.#current = { f: Infinity, violation: Infinity };
  }
}
