import { gradientNear, JacobianDifferences, maxNorm, type Request, type Run, type Task } from "@arcopt/core";
import { mapped } from "../subproblem/vectors.js";

/** Up to this relative error, `f` has no more than its rounding. */
const QUIET = 1e-14;

/**
 * The objective's gradient. A missing one is differenced as a row of the constraints is. Core's own differences of `f`
 * are made for a gradient that vanishes at the solution, and under constraints it does not.
 */
export class ObjectiveSlopes {
  #differences?: JacobianDifferences<Request>;
  readonly #sampler;
  #central = false;

  constructor(private readonly run: Run) {
    const { evaluator } = run;
    this.#sampler = {
      *at(x: Float64Array): Task<Float64Array> {
        return Float64Array.of(yield* evaluator.value(x));
      },
      together: evaluator.together.bind(evaluator),
    };
  }

  /** Chooses the differences, once the start has been evaluated. Core's are kept if it knows `f` to be noisy. */
  begin(): void {
    const { evaluator, domain, scale, noise, point } = this.run;
    if (evaluator.offers.gradient || noise > QUIET * Math.abs(point.f)) return;
    this.#differences = new JacobianDifferences(this.#sampler, { box: domain.box, scale });
  }

  /** The relative error of the gradient. */
  get accuracy(): number {
    return this.#differences
      ? this.#differences.noise ** (this.#central ? 2 / 3 : 1 / 2)
      : this.run.evaluator.gradientAccuracy;
  }

  /** Whether several calls of `near` may be under way at once. Core's differences remember their last point. */
  get isReentrant(): boolean {
    return this.#differences !== undefined || Boolean(this.run.evaluator.offers.gradient);
  }

  /** Goes over to central differences, and says whether the gradient comes from differences. */
  refine(): boolean {
    this.#central = true;
    return this.#differences !== undefined || this.run.evaluator.refineGradient();
  }

  /** Writes the gradient at `x`, where the value is `f`, and says whether it is finite. */
  *at(x: Float64Array, f: number, out: Float64Array): Task<boolean> {
    if (!this.#differences) return yield* this.run.evaluator.gradient(x, out, f);
    return write(yield* this.#differences.jacobian(x, Float64Array.of(f), this.#central), out);
  }

  /** The same at a point next to the last one. Differences keep their steps, so that their errors cancel. */
  *near(x: Float64Array, out: Float64Array): Task<boolean> {
    if (!this.#differences) return yield* gradientNear(this.run, x, out);
    return write(yield* this.#differences.alike(this.#sampler, x, yield* this.#sampler.at(x)), out);
  }
}

function write(columns: Float64Array[], out: Float64Array): boolean {
  out.set(mapped(out, (_, j) => columns[j][0]));
  return maxNorm(out) < Infinity;
}
