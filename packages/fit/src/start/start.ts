// Finds a start for the parameters of a formula that have none.
import type { Observations, Selection } from "../data/observations.js";
import type { FormulaTerm } from "../models/formula-term.js";
import type { Parameters } from "../parameters/parameters.js";
import type { SolverOptions } from "../solving/solve.js";
import type { LossOptions } from "../squares/robust.js";
import type { Target } from "../squares/sum-of-squares.js";
import { CurveLandscape } from "./curve.js";
import { DensityLandscape } from "./density.js";
import { BUDGET, Explorer, type LandscapeOn } from "./explorer.js";
import { separateLevels } from "./levels.js";
import { withoutSpikes } from "./spikes.js";
import { followWave } from "./windows.js";

/** What a formula is fitted to by least squares. */
export interface Curve {
  readonly term: FormulaTerm;
  readonly observations: Selection;
  readonly target: Target;
  readonly options: SolverOptions & LossOptions;
}

function explorerOf({ term, observations, target: { response, factors, hasWeights }, options }: Curve): Explorer {
  const isRobust = (options.loss ?? "squared") !== "squared";
  // Rows have neighbours only if the curve has a single axis.
  const hasAxis = term.inputs.length === 1 && term.inputs[0].kind === "number";
  const landscapeOn: LandscapeOn = (rows, choice, pick) =>
    new CurveLandscape(term, rows, choice, {
      response: isRobust && hasAxis ? withoutSpikes(pick(response), rows.columns[0].values) : pick(response),
      factors: pick(factors),
      hasWeights,
    });
  return new Explorer(term, observations, landscapeOn, options);
}

export function startOfCurve(curve: Curve, given: Parameters): Parameters {
  if (!given.start.some(Number.isNaN)) return given;
  const explorer = explorerOf(curve);
  const whole = explorer.explore(explorer.allRows, given, BUDGET);
  const wave = followWave(explorer, given);
  return separateLevels(explorer, given, (wave && wave.misfit < whole.misfit ? wave : whole).parameters);
}

/** One descent with the linear parameters solved for. That straightens a valley such as the one of a·exp(b·year). */
export function descendByProjection(curve: Curve, from: Parameters): Parameters {
  const explorer = explorerOf(curve);
  return explorer.explore(explorer.allRows, from, 0).parameters;
}

export function startOfDensity(
  term: FormulaTerm,
  observations: Observations,
  given: Parameters,
  options: SolverOptions,
): Parameters {
  if (!given.start.some(Number.isNaN)) return given;
  const landscapeOn: LandscapeOn = (rows, choice, pick) =>
    new DensityLandscape(term, rows, choice, pick(observations.weights));
  const explorer = new Explorer(term, observations, landscapeOn, options);
  return explorer.explore(explorer.allRows, given, BUDGET).parameters;
}
