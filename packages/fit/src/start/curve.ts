// The landscape of least squares, over the parameters that do not enter linearly.
import { done, dot, norm, type Options } from "@arcopt/core";
import type { Selection } from "../data/observations.js";
import { isSamePoint, ready, runNow } from "../evaluation/work.js";
import type { FormulaTerm } from "../models/formula-term.js";
import { EXACT, type Model } from "../models/model.js";
import { Parameters } from "../parameters/parameters.js";
import { solve } from "../solving/solve.js";
import { SumOfSquares, type Target } from "../squares/sum-of-squares.js";
import { type Candidate, type Landscape, pointOf } from "./landscape.js";
import { LinearFit } from "./projection.js";
import { Shape } from "./shape.js";

/** A descent ends once a step gains less than this fraction, or after this many iterations. */
const PETTY_GAIN = 1e-5;
const MAX_ITERATIONS = 40;
/** Residuals below this fraction of the response are rounding. */
const EXACT_FIT = 1e-12;

export class CurveLandscape implements Landscape {
  readonly shape: Shape;
  readonly rows: number;
  readonly linear: number[];
  readonly response: Float64Array;
  readonly rounding: number;
  passes = 0;
  private readonly nonlinear: number[];
  private readonly model: Model;

  constructor(
    term: FormulaTerm,
    selection: Selection,
    private readonly parameters: Parameters,
    private readonly target: Target,
  ) {
    this.shape = new Shape(term, selection, parameters);
    this.rows = selection.rows;
    this.linear = this.shape.linearUnknowns();
    this.nonlinear = [...this.shape.unknowns.keys()].filter((k) => !this.linear.includes(k));
    this.response = target.response;
    this.rounding = (EXACT_FIT * norm(target.response.map((value, i) => value * target.factors[i]))) ** 2;
    this.model = term.bind(selection, parameters);
  }

  score(values: Float64Array): Candidate {
    return this.solveLinear(values).candidate;
  }

  descend(from: Candidate): Candidate {
    const { nonlinear, rows } = this;
    if (nonlinear.length === 0 || from.misfit === Infinity) return from;
    const parameters = new Parameters(
      nonlinear.map((k) => ({ ...this.shape.unknowns[k], name: `${k}`, value: from.values[k], isFixed: false })),
    );
    const valuesAt = (z: Float64Array) => from.values.map((value, k) => z[nonlinear.indexOf(k)] ?? value);
    const squares = new SumOfSquares(this.projected(valuesAt), parameters, {
      response: new Float64Array(rows),
      factors: new Float64Array(rows).fill(1),
      hasWeights: false,
    });
    // A step is measured by how far it would move the curve, since a location may be huge and yet sharply determined.
    const { columns } = runNow(squares.linearize(parameters.start));
    const scale = parameters.start.map((value, j) => {
      const size = Math.min(Math.abs(value) || Infinity, Math.sqrt(from.misfit) / norm(columns[j]));
      return size > 0 && size < Infinity ? size : 1;
    });
    const convergence = untilGainsFade(this.rounding);
    return this.score(valuesAt(runNow(solve(squares, { maxIterations: MAX_ITERATIONS }, { scale, convergence })).x));
  }

  /** The residuals at the best linear parameters, with Kaufman's (1975) approximation of their Jacobian. */
  private projected(valuesAt: (z: Float64Array) => Float64Array): Model {
    let last: { z: Float64Array; candidate: Candidate; fit: LinearFit } | undefined;
    return {
      rows: this.rows,
      errors: [EXACT, EXACT],
      scan: (z, order, visit) => {
        if (!last || !isSamePoint(last.z, z)) last = { z: z.slice(), ...this.solveLinear(valuesAt(z)) };
        const slopes = order === 0 ? [] : this.expand(last.candidate.x, this.nonlinear).slice(1);
        for (const column of slopes) last.fit.project(column);
        return ready(visit([last.fit.residuals, ...slopes], 0, this.rows));
      },
      hessian: (z) => ready(new Float64Array(z.length ** 2)),
    };
  }

  private solveLinear(drawn: Float64Array): { candidate: Candidate; fit: LinearFit } {
    const { shape, parameters, linear } = this;
    const values = drawn.slice();
    const x = pointOf(shape, parameters, values);
    for (const k of linear) for (const j of shape.unknowns[k].places) x[j] = 0;
    const [offset, ...columns] = this.expand(x, linear);
    const fit = new LinearFit(
      offset,
      columns,
      linear.map((k) => shape.unknowns[k]),
    );
    for (const [p, k] of linear.entries()) values[k] = fit.coefficients[p];
    const misfit = dot(fit.residuals, fit.residuals);
    const isUsable = Number.isFinite(misfit) && values.every(Number.isFinite);
    return { candidate: { values, misfit: isUsable ? misfit : Infinity, x: pointOf(shape, parameters, values) }, fit };
  }

  /** The weighted residuals, and then their derivatives by some of the unknowns. */
  private expand(x: Float64Array, unknowns: readonly number[]): Float64Array[] {
    const { response, factors } = this.target;
    const [residuals, ...slopes] = [-1, ...unknowns].map(() => new Float64Array(this.rows));
    this.passes++;
    runNow(
      this.model.scan(x, unknowns.length > 0 ? 1 : 0, (blocks, first, count) => {
        for (let i = 0; i < count; i++)
          residuals[first + i] = factors[first + i] * (blocks[0][i] - response[first + i]);
        for (const [p, k] of unknowns.entries()) {
          for (const j of this.shape.unknowns[k].places) {
            const [sum, block] = [slopes[p], blocks[1 + j]];
            for (let i = 0; i < count; i++) sum[first + i] += factors[first + i] * block[i];
          }
        }
      }),
    );
    return [residuals, ...slopes];
  }
}

/** A start needs no proof that it is a minimum, so this takes the place of the convergence test. */
function untilGainsFade(rounding: number): Options["convergence"] {
  const verdict = { status: "stopped", reason: "search", message: "The descent has levelled off." } as const;
  return {
    name: "search",
    start: () => ({
      review: ({ f, predictedReduction, gradientNorm }) =>
        done(gradientNorm === 0 || f <= rounding || predictedReduction <= PETTY_GAIN * f ? { verdict } : undefined),
    }),
  };
}
