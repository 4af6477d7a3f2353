import { scaled } from "../algebra/vector.js";
import { readNumber, readVector } from "../input/answers.js";
import type { Callback } from "../input/objective.js";
import type { Evaluations } from "../result/result.js";
import type { Budget, Counter } from "./budget.js";
import { lockstep } from "./lockstep.js";
import { Halt, type Request, type Task } from "./task.js";

/** What to throw to end the run on a callback whose answer is NaN or infinite. */
export function notFinite(callback: string, where = "at the current point"): Halt {
  const message = `${callback} is not finite ${where}. Check its formula and its domain.`;
  return new Halt({ status: "non-finite", reason: callback, message });
}

const COUNTERS: Readonly<Record<Callback, Counter | undefined>> = {
  f: "f",
  gradient: "gradient",
  hessian: "hessian",
  sparseHessian: "hessian",
  hessianProduct: "hessianProduct",
  precondition: undefined,
};

/** Where the calls that bring their own callback are counted. */
const CONSTRAINT_COUNTERS: Readonly<Partial<Record<Callback, keyof Evaluations>>> = {
  f: "constraints",
  gradient: "jacobian",
  hessian: "constraintHessian",
};

/**
 * A batch takes in this many tasks for each call that may be in flight. With more than one, a slow call does not keep
 * the others waiting. The limit bounds the memory, since each request has its own copy of `x`.
 */
const TASKS_PER_CALL = 8;

/** Takes a request whose call was never made off the counts. */
export function refund(counts: Evaluations, { kind, callback }: Request): void {
  const counter = (callback ? CONSTRAINT_COUNTERS : COUNTERS)[kind];
  if (counter && counts[counter]) counts[counter]--;
}

/** Makes every request of a run. It charges the budget, and turns the answers around for `maximize`. */
export class Calls {
  /** Whether the first call of the gradient returned nothing, and wrote nothing but zeros. */
  silent = false;
  // Callbacks get copies, so that writing into them does no harm.
  readonly #x: Float64Array;
  #v?: Float64Array;

  constructor(
    n: number,
    readonly sign: number,
    readonly budget: Budget,
  ) {
    this.#x = new Float64Array(n);
  }

  request(kind: Callback, x: Float64Array, out?: Float64Array, v?: Float64Array): Request {
    this.budget.spend(COUNTERS[kind]);
    if (v) this.#v ??= new Float64Array(v.length);
    return { kind, x: this.#copy(x, this.#x), v: v && this.#copy(v, this.#v as Float64Array), out: out?.fill(0) };
  }

  /** Calls that may overlap get an array each. Otherwise one array serves them all. */
  #copy(values: Float64Array, reused: Float64Array): Float64Array {
    if (this.budget.concurrency > 1) return values.slice();
    reused.set(values);
    return reused;
  }

  /** Calls a function that is not the objective's, and returns its answer as it is. */
  *other(kind: Callback, callback: (x: Float64Array) => unknown, x: Float64Array): Task<unknown> {
    this.budget.spend();
    return yield { kind, x: this.#copy(x, this.#x), callback };
  }

  /** `f(x)`, or with `i` the value after variable `i` is moved to `moved`. */
  *value(x: Float64Array, i?: number, moved = 0): Task<number> {
    const request = this.request("f", x);
    if (i !== undefined) request.x[i] = moved;
    const f = this.sign * readNumber("f", yield request);
    if (f !== -Infinity || this.budget.counts.f === 1) return f;
    const message = `f reached ${this.sign * f}, so it has no optimum. Check its sign, or add bounds.`;
    throw new Halt({ status: "unbounded", reason: "unbounded", message });
  }

  /** Writes the objective's gradient at `x`, or its Hessian times `v`. */
  *vector(kind: Callback, x: Float64Array, out: Float64Array, v?: Float64Array): Task<void> {
    const answer = yield this.request(kind, x, out, v);
    readVector(kind, answer, out);
    if (kind === "gradient" && this.budget.counts.gradient === 1)
      this.silent = answer === undefined && out.every((entry) => entry === 0);
    if (this.sign < 0) scaled(-1, out, out);
  }

  /** Runs `count` tasks that do not depend on each other, and returns their results in order. */
  *together<T>(count: number, task: (index: number) => Task<T>): Task<T[]> {
    const { concurrency } = this.budget;
    if (concurrency > 1 && count > 1) return yield* lockstep(count, task, TASKS_PER_CALL * concurrency);
    const results: T[] = [];
    for (let index = 0; index < count; index++) results.push(yield* task(index));
    return results;
  }
}
