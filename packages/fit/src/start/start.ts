// Finds a start for the parameters of a formula that have none.
import type { Observations, Selection } from "../data/observations.js";
import type { FormulaTerm } from "../models/formula-term.js";
import type { Parameters } from "../parameters/parameters.js";
import type { SolverOptions } from "../solving/solve.js";
import type { Target } from "../squares/sum-of-squares.js";
import { CurveLandscape } from "./curve.js";
import { DensityLandscape } from "./density.js";
import { BUDGET, Explorer, type LandscapeOn } from "./explorer.js";
import { separateLevels } from "./levels.js";
import { followWave } from "./windows.js";

export function startOfCurve(
  term: FormulaTerm,
  observations: Selection,
  given: Parameters,
  { response, factors }: Target,
  options: SolverOptions,
): Parameters {
  if (!given.start.some(Number.isNaN)) return given;
  const landscapeOn: LandscapeOn = (rows, choice, pick) =>
    new CurveLandscape(term, rows, choice, { response: pick(response), factors: pick(factors) });
  const explorer = new Explorer(term, observations, landscapeOn, options);
  const whole = explorer.explore(explorer.allRows, given, BUDGET);
  const wave = followWave(explorer, given);
  return separateLevels(explorer, given, (wave && wave.misfit < whole.misfit ? wave : whole).parameters);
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
