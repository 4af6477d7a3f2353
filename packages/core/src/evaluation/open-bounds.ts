// Some functions are not finite on a bound that they are defined right up to, as x·log(x) is at 0, and others have no
// finite gradient there. Such a bound is treated as open. The run gets a bound of its own a little way inside, which
// retreats towards the true one as the variable approaches, so the other variables still take full steps.

import type { StepRecord } from "../result/result.js";
import type { Run } from "../run/parts.js";
import { Halt, type Task } from "./task.js";

/** A step may leave no less than this share of a variable's distance from an open bound. */
const MARGIN = 0.01;
/** The inner bound comes to rest this near the true one, relative to the bound or to the variable's size. */
const CLOSEST = 4 * Number.EPSILON;

/** Up to this many bounds are tested one by one, so that a variable can still end exactly on a harmless one. */
const MOST_SUSPECTS = 50;

/** A step that leaves less than this share of the distance to a bound was heading for it. */
const NEARER = 0.5;

interface OpenBound {
  /** The box's `lower` or `upper`. */
  readonly side: Float64Array;
  readonly index: number;
  readonly bound: number;
  /** 1 for a lower bound, and −1 for an upper one. */
  readonly inward: number;
  readonly closest: number;
}

const keyOf = ({ index, inward }: OpenBound): number => inward * (index + 1);

export class OpenBounds {
  readonly #tested = new Set<number>();
  readonly #open: OpenBound[] = [];

  constructor(private readonly run: Pick<Run, "domain" | "evaluator" | "homes">) {}

  /** The finite bounds that pass a test, but for those that fix a variable. */
  #boundsWhere(test: (index: number, bound: number) => boolean): OpenBound[] {
    const { domain, homes } = this.run;
    const { box } = domain;
    const found: OpenBound[] = [];
    for (const side of box ? [box.lower, box.upper] : []) {
      for (const [index, bound] of side.entries()) {
        if (!(box && Number.isFinite(bound) && box.lower[index] < box.upper[index] && test(index, bound))) continue;
        const size = Math.min(homes.sizes.of(index, bound), box.upper[index] - box.lower[index]);
        const closest = CLOSEST * Math.max(Math.abs(bound), size);
        found.push({ side, index, bound, inward: side === box.lower ? 1 : -1, closest });
      }
    }
    return found;
  }

  /** Evaluates the start. If it lies on bounds where the objective is not finite, it is moved inside. */
  *begin(): Task<void> {
    const { trials, iterate } = this.run.homes;
    const { point } = iterate;
    try {
      yield* trials.begin();
    } catch (thrown) {
      const before = { x: point.x.slice(), f: point.f };
      if (!(thrown instanceof Halt && thrown.verdict.status === "non-finite" && this.#moveInside(point.x)))
        throw thrown;
      try {
        yield* trials.begin();
      } catch (again) {
        point.x.set(before.x);
        point.f = before.f;
        throw again;
      }
      this.restore();
      yield* this.#openIfToBlame(this.#open.splice(0), point.x);
      iterate.changed();
    }
  }

  /** Says whether `x` lay on a bound, and could leave it. */
  #moveInside(x: Float64Array): boolean {
    const { domain, homes } = this.run;
    const { box } = domain;
    const touched = this.#boundsWhere((index, bound) => x[index] === bound);
    if (!box || !domain.enter || touched.length === 0) return false;
    for (const { side, index, bound, inward } of touched)
      side[index] += inward * MARGIN * Math.min(homes.sizes.of(index, bound), box.upper[index] - box.lower[index]);
    this.#open.push(...touched);
    try {
      domain.enter(x);
      return true;
    } catch {
      // The equalities leave no room inside.
      return false;
    }
  }

  /** Called after each iteration. */
  *note({ accepted }: StepRecord): Task<void> {
    const { iterate, trials } = this.run.homes;
    if (accepted) this.#follow();
    if (!trials.trouble) return;
    // A strategy may have shortened a step that failed, so the bounds that it came much nearer to are suspects too.
    const { x } = iterate.point;
    const [from, to] = accepted ? [iterate.trial.x, x] : [x, iterate.trial.x];
    const approached = (index: number, bound: number): boolean =>
      x[index] !== bound && Math.abs(to[index] - bound) < NEARER * Math.abs(from[index] - bound);
    const suspects = this.#boundsWhere(approached).filter((suspect) => !this.#tested.has(keyOf(suspect)));
    if (suspects.length > 0) yield* this.#openIfToBlame(suspects, x);
  }

  /** Opens each bound on which the objective is not finite, with the other variables as in `inside`. */
  *#openIfToBlame(suspects: readonly OpenBound[], inside: Float64Array): Task<void> {
    const { evaluator } = this.run;
    for (const suspect of suspects) {
      this.#tested.add(keyOf(suspect));
      if (suspects.length <= MOST_SUSPECTS) {
        const x = inside.with(suspect.index, suspect.bound);
        const f = yield* evaluator.value(x);
        if (Number.isFinite(f) && (!evaluator.offers.gradient || (yield* evaluator.gradient(x, x.slice(), f))))
          continue;
      }
      this.#open.push(suspect);
    }
    this.#follow();
  }

  /** Sets each inner bound by its variable's present distance from the true one. */
  #follow(): void {
    const { iterate } = this.run.homes;
    if (this.#open.length === 0) return;
    for (const { side, index, bound, inward, closest } of this.#open) {
      const distance = Math.abs(iterate.point.x[index] - bound);
      side[index] =
        distance <= 2 * closest ? iterate.point.x[index] : bound + inward * Math.max(MARGIN * distance, closest);
    }
    iterate.changed();
  }

  /** Gives the domain its own bounds back. */
  restore(): void {
    for (const { side, index, bound } of this.#open) side[index] = bound;
  }
}
