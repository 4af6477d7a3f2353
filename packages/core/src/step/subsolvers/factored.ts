import { done, type Task } from "../../evaluation/task.js";
import type { Regularizer } from "../regularizers.js";
import type { Eigenpair, Prepared, Step } from "../seam.js";
import { MultiplierSearch, shiftedStep, stepOf } from "./multiplier.js";
import { type ShiftedSystem, Shifts } from "./shifts.js";

/** Solves subproblems by factorizations of `B + λI`, and keeps what each one tells about the spectrum. */
export class FactoredSolver implements Prepared {
  readonly #shifts: Shifts;

  /** `guess` is a multiplier to start from, such as the last point's. */
  constructor(
    system: ShiftedSystem,
    private readonly gradient: Float64Array,
    private readonly tolerance: number,
    public guess = 0,
  ) {
    this.#shifts = new Shifts(system);
  }

  /** `solve`, without the task around it. */
  minimize(regularizer: Regularizer, tolerance = this.tolerance): Step | undefined {
    const found =
      regularizer.fixed === undefined
        ? new MultiplierSearch(this.#shifts, this.gradient, regularizer, tolerance).from(this.guess)
        : this.#stepAt(regularizer.fixed);
    if (found) this.guess = found.lambda;
    return found;
  }

  #stepAt(lambda: number): Step | undefined {
    const solve = this.#shifts.factor(lambda);
    return solve && stepOf(this.gradient, shiftedStep(solve, this.gradient, this.#shifts.room[0]), lambda);
  }

  solve(regularizer: Regularizer, tolerance?: number): Task<Step | undefined> {
    return done(this.minimize(regularizer, tolerance));
  }

  definite(shift: number): boolean {
    return this.#shifts.factor(shift) !== undefined;
  }

  /** `lowest`, without the task around it. */
  eigenpair(): Eigenpair {
    return this.#shifts.eigenpair();
  }

  lowest(rough = false): Task<Eigenpair> {
    return done((rough && this.#shifts.roughEigenpair()) || this.eigenpair());
  }
}
