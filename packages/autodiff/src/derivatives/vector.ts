import type { Differentiation, SparseEntries, VectorDerivatives } from "@arcopt/core";
import { type Source, Subject } from "../record/subject.js";
import { isRound } from "../replay/nudge.js";
import { Replayer } from "../replay/replayer.js";
import { FIRST_INPUT } from "../tape/program.js";
import { findAdjoints, Scratch, sweepForward } from "../tape/sweeps.js";
import type { Tape } from "../tape/tape.js";
import { Hessian, SMALL } from "./hessian.js";

const areEqual = (a: ArrayLike<number>, b: ArrayLike<number> | undefined) => {
  if (a.length !== b?.length) return false;
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return true;
};

/** The function at the last point where a derivative was asked for. */
interface Visit {
  readonly x: Float64Array;
  readonly values: Float64Array;
  /** There is none where no value is finite. */
  readonly tape: Tape | undefined;
  /** The weights for which the Hessian's factors were found. */
  weights?: Float64Array;
}

/** The derivatives of a function of one vector. A value that is not finite has NaN for its derivatives. */
export class Vector implements VectorDerivatives {
  private replayer: Replayer | undefined;
  private last: Visit | undefined;
  private second: Hessian | undefined;
  private readonly scratch = new Scratch();

  constructor(
    private readonly source: Source,
    private readonly argumentOf: (x: Float64Array) => unknown = (x) => x.slice(),
  ) {}

  values(x: Float64Array): Float64Array {
    return this.replayerFor(x).subject.values(x);
  }

  jacobian(x: Float64Array): Float64Array {
    const { values, tape } = this.visit(x);
    const [m, n] = [values.length, x.length];
    const jacobian = new Float64Array(m * n);
    if (tape && m <= n) this.byRows(tape, m, n, jacobian);
    else if (tape) this.byColumns(tape, m, n, jacobian);
    for (let i = 0; i < m; i++) if (!Number.isFinite(values[i])) jacobian.fill(NaN, i * n, (i + 1) * n);
    return jacobian;
  }

  hessian(x: Float64Array, weights: ArrayLike<number>): Float64Array {
    const out = new Float64Array(x.length ** 2);
    const second = this.weighed(x, weights);
    second?.addTo(out);
    return second ? out : out.fill(NaN);
  }

  sparseHessian(x: Float64Array, weights: ArrayLike<number>): SparseEntries {
    return this.weighed(x, weights)?.sparse() ?? { rows: [0], columns: [0], values: [NaN] };
  }

  hessianProduct(x: Float64Array, weights: ArrayLike<number>, v: Float64Array): Float64Array {
    const out = new Float64Array(x.length).fill(NaN);
    this.weighed(x, weights)?.curvature.multiply(v, out);
    return out;
  }

  cheapestCurvature(x: Float64Array): ReturnType<Differentiation["cheapestCurvature"]> {
    if (x.length <= SMALL) return "hessian";
    try {
      return this.weighed(x, [1])?.cheapest() ?? "hessianProduct";
    } catch {
      // The run meets the same error, and reports it in its own way.
      return "hessianProduct";
    }
  }

  private replayerFor(x: Float64Array): Replayer {
    if (this.replayer?.subject.variables !== x.length) {
      const subject = new Subject(this.source, x.length, (callee, point) => callee(this.argumentOf(point)));
      this.replayer = new Replayer(subject, 1);
    }
    return this.replayer;
  }

  /** Calls the plain function every time, since nothing else can tell that its data have not changed. */
  private visit(x: Float64Array): Visit {
    const replayer = this.replayerFor(x);
    const values = replayer.subject.values(x);
    const { last } = this;
    const isRepeat = areEqual(x, last?.x);
    const isUnchanged = (isRepeat || x.some(isRound)) && replayer.confirm();
    if (last && isRepeat && isUnchanged && areEqual(values, last.values)) return last;
    this.last = undefined;
    const point = x.slice();
    this.last = { x: point, values, tape: values.some(Number.isFinite) ? replayer.at(point, values) : undefined };
    return this.last;
  }

  private weighed(x: Float64Array, given: ArrayLike<number>): Hessian | undefined {
    const visit = this.visit(x);
    const { tape, values } = visit;
    if (given.length !== values.length) {
      throw new RangeError(`The differentiated function must give ${given.length} values, not ${values.length}.`);
    }
    if (!tape || values.some((value, i) => !Number.isFinite(value) && given[i] !== 0)) return undefined;
    if (this.second?.tape !== tape) this.second = new Hessian(tape);
    if (!areEqual(given, visit.weights)) this.second.curvature.weigh(given);
    visit.weights = Float64Array.from(given);
    return this.second;
  }

  private byRows(tape: Tape, m: number, n: number, jacobian: Float64Array): void {
    const [weights, adjoints] = [new Float64Array(m), this.scratch.for(tape)];
    for (let i = 0; i < m; i++) {
      weights[i] = 1;
      findAdjoints(tape, weights, adjoints);
      weights[i] = 0;
      jacobian.set(adjoints.subarray(FIRST_INPUT, FIRST_INPUT + n), i * n);
    }
  }

  private byColumns(tape: Tape, m: number, n: number, jacobian: Float64Array): void {
    const { outputs } = tape.program;
    const rates = this.scratch.for(tape).fill(0);
    for (let j = 0; j < n; j++) {
      rates[FIRST_INPUT + j] = 1;
      sweepForward(tape, rates);
      for (let i = 0; i < m; i++) jacobian[i * n + j] = rates[outputs[i]];
      rates[FIRST_INPUT + j] = 0;
    }
  }
}
