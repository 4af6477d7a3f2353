// Brings a sum of squares to its minimum.
import { addScaled, maxNorm, type Result } from "@arcopt/core";
import { unlessInterrupted, type Work } from "../evaluation/work.js";
import { type Model, valuesOf } from "../models/model.js";
import type { Parameters } from "../parameters/parameters.js";
import { Runs } from "../solving/runs.js";
import type { SolverOptions } from "../solving/solve.js";
import type { Loss, Robust } from "./losses.js";
import { type LossOptions, readLoss, robustDeviation } from "./robust.js";
import { SumOfSquares, type Target } from "./sum-of-squares.js";

export interface SquaresProblem extends Omit<Target, "robust"> {
  readonly model: Model;
  /** Moves the parameters along a curved valley much further than the solver's straight steps can. */
  readonly shortcut?: ((from: Parameters) => Parameters) | undefined;
}

/** The residuals are `response − model`. */
interface Residuals {
  readonly fitted: Float64Array;
  readonly residuals: Float64Array;
  readonly weighted: Float64Array;
}

export interface Outcome extends Residuals {
  readonly result: Result;
  readonly squares: SumOfSquares;
}

/** Few fits take this many iterations unless they are crawling along a valley. */
const CRAWLING = 150;
/** The scale of a loss has settled when a round changes it by this fraction, far below its own statistical error. */
const SETTLED = 1e-6;
/** The rounds converge linearly, and most fits take about ten. Later ones are damped, and in the end we give up. */
const ROUNDS = { undamped: 20, most: 200 };
/** Where most rows fit exactly the scale heads for zero. It stops at this fraction of the largest residual. */
const SMALLEST = 1e-8;

export function minimizeSquares(
  problem: SquaresProblem,
  parameters: Parameters,
  options: LossOptions & SolverOptions,
): Work<Outcome> {
  const { loss, scale } = readLoss(options);
  const runs = new Runs(options);
  if (!loss) return descend(problem, parameters, runs);
  if (scale === "auto") return settleScale(problem, parameters, runs, loss);
  return descend(problem, parameters, runs, { loss, scale });
}

function* descend(problem: SquaresProblem, parameters: Parameters, runs: Runs, robust?: Robust): Work<Outcome> {
  const { model, response, factors, hasWeights, shortcut } = problem;
  const target = { response, factors, hasWeights, robust };
  let squares = new SumOfSquares(model, parameters, target);
  let result = yield* runs.solve(squares, shortcut && parameters.constraints.length === 0 ? CRAWLING : Infinity);
  if (shortcut && result.reason === "paused") {
    const reached = parameters.startingAt(result.x);
    const beyond = shortcut(reached);
    squares = new SumOfSquares(model, (yield* squares.f(beyond.start)) < result.f ? beyond : reached, target);
    result = yield* runs.solve(squares);
  }
  return { result, squares, ...(yield* residualsAt(problem, result.x)) };
}

/** The estimates and the scale depend on each other, so it fits again with the scale of the last residuals. */
function* settleScale(problem: SquaresProblem, parameters: Parameters, runs: Runs, loss: Loss): Work<Outcome> {
  const scaleOf = ({ weighted }: Residuals) => {
    const scale = Math.max(loss.tuning * robustDeviation(weighted), SMALLEST * maxNorm(weighted));
    return scale > 0 && scale < Infinity ? scale : 1;
  };
  let scale = scaleOf(yield* residualsAt(problem, parameters.start));
  let outcome = yield* descend(problem, parameters, runs, { loss, scale });
  for (let round = 0; round < ROUNDS.most; round++) {
    const next = scaleOf(outcome);
    if (!outcome.result.converged || Math.abs(next / scale - 1) <= SETTLED) return outcome;
    // Halving the change keeps a median that jumps between two rows from going round in a circle.
    scale = round < ROUNDS.undamped ? next : Math.sqrt(scale * next);
    outcome = yield* descend(problem, parameters.startingAt(outcome.result.x), runs, { loss, scale });
  }
  const message = "The scale of the loss did not settle. Give lossScale as a number.";
  return { ...outcome, result: { ...outcome.result, converged: false, status: "max-iterations", message } };
}

function* residualsAt({ model, response, factors, hasWeights }: SquaresProblem, x: Float64Array): Work<Residuals> {
  const fitted = (yield* unlessInterrupted(valuesOf(model, x))) ?? response.map(() => NaN);
  const residuals = addScaled(response, -1, fitted, new Float64Array(model.rows));
  return { fitted, residuals, weighted: hasWeights ? residuals.map((value, i) => value * factors[i]) : residuals };
}
