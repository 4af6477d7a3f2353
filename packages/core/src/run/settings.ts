// Turns the caller's options into the settings of one run.

import type { LinAlg } from "../algebra/linalg.js";
import type { Limits } from "../evaluation/budget.js";
import type { Offers } from "../input/objective.js";
import { type Options, optionRules } from "../input/options.js";
import { checkOptions, checkValue, is, isList, type Rule, toVector } from "../input/validate.js";
import { exactHessian, exactProducts, finiteDifferenceHessian, finiteDifferenceProducts } from "../model/curvatures.js";
import { DENSE_LIMIT } from "../model/dense.js";
import { withPoints } from "../result/observers.js";
import type { Iteration } from "../result/result.js";
import { regularized, subsolverFor } from "../step/regularized.js";
import { wholeSpace } from "../step/space.js";
import { type Criteria, Monitor } from "../verdict/monitor.js";
import { anyOf, gradientBelow } from "../verdict/stopping.js";
import type { ConvergenceTest, Curvature, Detector, Domain, Observer, Strategy } from "./parts.js";

const MAX_ITERATIONS = 10_000;
/** Up to these sizes, differences fill a whole Hessian: for every step, and for the check at the end of a run. */
const FEW_FOR_STEPS = 100;
const FEW_FOR_CHECK = 30;
/** From values alone a whole Hessian costs as much as `n / 4` products, so the check fills one up to this size. */
const FEW_FOR_VALUES = 200;

/** The options, checked and completed. */
export interface Settings extends Limits {
  readonly x0: Float64Array;
  readonly sign: number;
  readonly offers: Offers;
  readonly linalg: LinAlg;
  readonly scale?: Float64Array;
  readonly noise?: number;
  readonly methodName: string;
  readonly strategy: Strategy;
  readonly domain: Domain;
  readonly convergence: ConvergenceTest;
  readonly detectors: readonly Detector[];
  readonly observers: readonly Observer[];
  readonly trace?: Iteration[];
}

/** The best curvature that can vouch for the Hessian. Up to `few` variables, differences fill a whole matrix. */
function trueCurvature(offers: Offers, n: number, few: number): Curvature {
  if (offers.hessian && (n <= DENSE_LIMIT || !offers.hessianProduct)) return exactHessian();
  if (offers.hessianProduct) return exactProducts();
  return n <= few ? finiteDifferenceHessian() : finiteDifferenceProducts();
}

function readScale(scale: Options["scale"], n: number): Float64Array | undefined {
  if (scale === undefined) return;
  if (isList(scale)) return toVector("scale", scale, n, is.positive);
  checkValue("scale", scale, is.positive);
  return new Float64Array(n).fill(scale as number);
}

function strategyOf(offers: Offers, n: number, options: Options): { strategy: Strategy; name: string } {
  const { strategy, curvature, subsolver, control } = options;
  if (strategy && (curvature || subsolver || control)) {
    throw new TypeError("Give either strategy, or curvature, subsolver and control.");
  }
  if (strategy) return { strategy, name: strategy.name };
  const model = curvature ?? trueCurvature(offers, n, FEW_FOR_STEPS);
  return { strategy: regularized({ curvature: model, subsolver, control }), name: model.name };
}

function convergenceOf(
  offers: Offers,
  n: number,
  { gradientTolerance, stop, verifier = {} }: Options,
): ConvergenceTest {
  checkOptions("verifier", verifier, { curvature: optionRules.curvature, subsolver: optionRules.subsolver });
  const gradientTest = gradientTolerance === undefined ? undefined : gradientBelow(gradientTolerance);
  const usable = n > DENSE_LIMIT ? { ...offers, hessian: false } : offers;
  const curvature = verifier.curvature ?? trueCurvature(usable, n, offers.gradient ? FEW_FOR_CHECK : FEW_FOR_VALUES);
  const criteria: Criteria = {
    stop: stop && gradientTest && gradientTolerance ? anyOf(stop, gradientTest) : (stop ?? gradientTest),
    scaleFree: !gradientTest,
    gradientTolerance,
    verifier: { curvature, subsolver: verifier.subsolver ?? subsolverFor(curvature) },
  };
  return { name: "second order", start: (run) => new Monitor(run, criteria) };
}

function observersOf({ observers: given = [], onIteration }: Options, trace?: Iteration[]): Observer[] {
  for (const observer of given) checkValue("Each of observers", observer, is.callback);
  const observers = [...given];
  if (trace) observers.push((record, run) => trace.push(withPoints(record, run)));
  if (onIteration) observers.push((record, run) => record.iteration > 0 && onIteration(withPoints(record, run)));
  return observers;
}

export function settle(offers: Offers, start: ArrayLike<number>, options: Options, sign: number): Settings {
  const x0 = toVector("x0", start);
  const n = x0.length;
  checkOptions("the solver", options ?? {}, optionRules);
  if (!options?.linalg) checkValue("The option linalg", undefined, optionRules.linalg as Rule);
  const { detectors = [] } = options;
  for (const detector of detectors) checkValue("Each of detectors", detector, is.part());
  const { strategy, name } = strategyOf(offers, n, options);
  const trace: Iteration[] | undefined = options.trace ? [] : undefined;
  return {
    x0,
    sign,
    offers,
    linalg: options.linalg,
    maxIterations: options.maxIterations ?? MAX_ITERATIONS,
    maxEvaluations: options.maxEvaluations ?? Infinity,
    timeLimit: options.timeLimit ?? Infinity,
    signal: options.signal,
    scale: readScale(options.scale, n),
    noise: options.noise,
    methodName: options.methodName ?? name,
    strategy,
    domain: options.domain ?? wholeSpace,
    convergence: options.convergence ?? convergenceOf(offers, n, options),
    detectors,
    observers: observersOf(options, trace),
    trace,
  };
}
