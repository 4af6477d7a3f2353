// The landscape of a likelihood.
import type { Selection } from "../data/observations.js";
import { runNow } from "../evaluation/work.js";
import { negativeLogLikelihood } from "../likelihood/criterion.js";
import type { FormulaTerm } from "../models/formula-term.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Criterion } from "../solving/criterion.js";
import { solve } from "../solving/solve.js";
import { type Candidate, type Landscape, pointOf } from "./landscape.js";
import { Shape } from "./shape.js";

const MAX_ITERATIONS = 100;
/** A difference of log-likelihoods below this means nothing. */
const NEGLIGIBLE = 1e-6;

export class DensityLandscape implements Landscape {
  readonly shape: Shape;
  readonly rows: number;
  readonly linear = [];
  readonly rounding = NEGLIGIBLE;
  passes = 0;
  private readonly criterion: Criterion;

  constructor(
    term: FormulaTerm,
    selection: Selection,
    private readonly parameters: Parameters,
    weights: Float64Array,
  ) {
    this.shape = new Shape(term, selection, parameters);
    this.rows = selection.rows;
    this.criterion = negativeLogLikelihood(term.bind(selection, parameters), parameters, weights);
  }

  score(values: Float64Array): Candidate {
    const x = pointOf(this.shape, this.parameters, values);
    const misfit = runNow(this.criterion.f(x));
    this.passes++;
    return { values, misfit: Number.isFinite(misfit) ? misfit : Infinity, x };
  }

  descend(from: Candidate): Candidate {
    if (from.misfit === Infinity) return from;
    const criterion = { ...this.criterion, parameters: this.parameters.startingAt(from.x) };
    const scale = from.x.map((value) => Math.abs(value) || 1);
    const { x, f, converged, evaluations } = runNow(solve(criterion, { maxIterations: MAX_ITERATIONS }, { scale }));
    this.passes += evaluations.f + evaluations.gradient + x.length * evaluations.hessian;
    // A mixture's likelihood grows without limit as a component closes in on one row, so only a true optimum counts.
    return converged
      ? { values: Float64Array.from(this.shape.unknowns, ({ places }) => x[places[0]]), misfit: f, x }
      : from;
  }
}
