// What the runs of a search have found.
import type { Evaluations, Result } from "@arcopt/core";
import type { Basin } from "./basins.js";
import type { Descent } from "./descent.js";
import type { MultistartProgress } from "./types.js";

/** Two ends are one minimum if each variable agrees to this share of its size. Flat minima are found no more exactly. */
const SAME = 1e-3;
/** Whatever its size, a variable is not told apart below this share of its width. */
const FINEST = 1e-7;
/** A run that has not converged counts as feasible up to this violation. */
const FEASIBLE = 1e-8;

function violationOf({ converged, violation = 0, f }: Result): number {
  if (Number.isNaN(f) || f === Infinity) return Infinity;
  return converged || violation <= FEASIBLE ? 0 : violation;
}

/** Orders results: the feasible ones by `f`, and after them the others by their violation. */
const byMerit = (a: Result, b: Result): number => violationOf(a) - violationOf(b) || a.f - b.f || 0;

export class Findings {
  readonly basins: Basin[] = [];
  readonly evaluations: Evaluations = { f: 0, gradient: 0, hessian: 0, hessianProduct: 0 };
  readonly #failures: MultistartProgress["failures"] = [];
  readonly #unconverged: Result[] = [];
  #finished = 0;

  constructor(
    private readonly total: number,
    private readonly widths: Float64Array,
  ) {}

  add(descent: Descent): void {
    this.#finished++;
    for (const [name, calls] of Object.entries(descent.evaluations) as [keyof Evaluations, number][])
      this.evaluations[name] = (this.evaluations[name] ?? 0) + calls;
    if ("error" in descent) this.#failures.push({ start: descent.start, error: descent.error });
    else if ("basin" in descent) descent.basin.count++;
    else if (descent.result.converged) this.#addMinimum(descent.result);
    else this.#unconverged.push(descent.result);
  }

  #addMinimum(result: Result): void {
    const basin = this.#basinAt(result.x);
    if (!basin) this.basins.push({ result, count: 1 });
    else Object.assign(basin, { result: result.f < basin.result.f ? result : basin.result, count: basin.count + 1 });
  }

  #basinAt(x: Float64Array): Basin | undefined {
    return this.basins.find(({ result }) =>
      this.widths.every((width, i) => {
        const size = Math.min(width, Math.max(Math.abs(x[i]), 1));
        return Math.abs(x[i] - result.x[i]) <= Math.max(SAME * size, FINEST * width);
      }),
    );
  }

  get progress(): MultistartProgress {
    const basins = this.basins.toSorted((a, b) => a.result.f - b.result.f);
    // A run that stalled on a known minimum must not displace the one that converged there.
    const rival = this.#unconverged.sort(byMerit).find(({ x }) => !this.#basinAt(x));
    const lowest: Result | undefined = basins[0]?.result;
    return {
      finished: this.#finished,
      total: this.total,
      best: rival && (!lowest || byMerit(rival, lowest) < 0) ? rival : lowest,
      minima: basins.map(({ result: { x, f }, count }) => ({ x: x.slice(), f, count })),
      evaluations: { ...this.evaluations },
      failures: [...this.#failures],
    };
  }
}
