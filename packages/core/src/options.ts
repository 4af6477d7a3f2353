import { adaptiveControl } from "./controls/adaptive.js";
import { exactHessian, exactProducts, finiteDifferenceHessian, finiteDifferenceProducts } from "./curvatures.js";
import { DENSE_LIMIT } from "./dense.js";
import type { LinAlg } from "./linalg.js";
import { withPoints } from "./observers.js";
import { combine } from "./regularized.js";
import type { Iteration, Offers } from "./result.js";
import type { Control, Curvature, Detector, Domain, Observer, Strategy, Subsolver } from "./seams.js";
import { wholeSpace } from "./space.js";
import { anyOf, gradientBelow, type StoppingRule } from "./stopping.js";
import { choleskySubsolver, ROUGH } from "./subsolvers/direct.js";
import { checkOptions, checkValue, is, isList, type Rule, toVector } from "./validate.js";

export interface Options {
  /** The linear-algebra backend. */
  linalg: LinAlg;
  /**
   * The largest absolute component of the projected gradient. Without it the test follows the problem's scale.
   * With 0 and a `stop` rule, that rule takes the test's place.
   */
  gradientTolerance?: number;
  /** Default 10,000. */
  maxIterations?: number;
  /** Calls of `f`; never exceeded. */
  maxEvaluations?: number;
  /** In seconds. */
  timeLimit?: number;
  /** The typical size of the variables: one number, or one each. Steps are measured in these units. */
  scale?: number | ArrayLike<number>;
  signal?: AbortSignal;
  /** Called after each iteration. Returning `"stop"` ends the run. */
  onIteration?: (iteration: Iteration) => unknown;
  /** Whether to keep every iteration in the result's `trace`. */
  trace?: boolean;
  /** By default the objective's own Hessian or products, or else differences of the gradient. */
  curvature?: Curvature;
  /** Default: the curvature's own; or else Cholesky in `@arcopt/core`, and `automaticSubsolver()` in `arcopt`. */
  subsolver?: Subsolver;
  /** Default `adaptiveControl()`. */
  control?: Control;
  /** A whole strategy, in place of `curvature`, `subsolver` and `control`. */
  strategy?: Strategy;
  domain?: Domain;
  detectors?: readonly Detector[];
  observers?: readonly Observer[];
  /** A further stopping rule, tested before the solver's own. */
  stop?: StoppingRule;
  /** What checks a minimum when the strategy's model cannot vouch for the curvature. */
  verifier?: { curvature?: Curvature; subsolver?: Subsolver };
}

const list: Rule = { type: "object", expected: "an array", test: Array.isArray };

/** The rules of `Options`, for an entry point that adds options of its own. */
export const optionRules: Readonly<Record<keyof Options, Rule | null>> = {
  linalg: {
    type: "object",
    expected: "a backend, such as jsBackend of @arcopt/linalg-js",
    test: ({ eig, chol, solve }: LinAlg) => [eig, chol, solve].every((member) => typeof member === "function"),
  },
  gradientTolerance: is.nonNegative,
  maxIterations: is.count,
  maxEvaluations: is.positiveCount,
  timeLimit: is.nonNegative,
  scale: null,
  signal: { type: "object", expected: "an AbortSignal", test: (value: object) => "aborted" in value },
  onIteration: is.callback,
  trace: is.boolean,
  curvature: /* @__PURE__ */ is.part(),
  subsolver: /* @__PURE__ */ is.part(),
  control: /* @__PURE__ */ is.part(),
  strategy: /* @__PURE__ */ is.part(),
  domain: /* @__PURE__ */ is.part(),
  detectors: list,
  observers: list,
  stop: is.callback,
  verifier: { type: "object", expected: "an object" },
};

/** The options, checked and completed. */
export interface Settings {
  readonly x0: Float64Array;
  readonly sign: number;
  readonly offers: Offers;
  readonly linalg: LinAlg;
  readonly maxIterations: number;
  readonly maxEvaluations: number;
  readonly timeLimit: number;
  readonly scale?: Float64Array;
  readonly signal?: AbortSignal;
  readonly strategy: Strategy;
  readonly domain: Domain;
  readonly detectors: readonly Detector[];
  readonly observers: readonly Observer[];
  readonly trace?: Iteration[];
  readonly stop?: StoppingRule;
  /** Whether convergence is judged by Newton's step, for want of a tolerance on the gradient. */
  readonly scaleFree: boolean;
  readonly verifier: { curvature: Curvature; subsolver: Subsolver };
}

/** The best curvature that can vouch for the Hessian. Up to `few` variables, differences fill a whole matrix. */
function trueCurvature(offers: Offers, n: number, few: number): Curvature {
  if (offers.hessian && (n <= DENSE_LIMIT || !offers.hessianProduct)) return exactHessian();
  if (offers.hessianProduct) return exactProducts();
  return n <= few ? finiteDifferenceHessian() : finiteDifferenceProducts();
}

function subsolverOf({ subsolver }: Curvature): Subsolver {
  return subsolver ?? choleskySubsolver({ tolerance: ROUGH });
}

function readScale(scale: Options["scale"], n: number): Float64Array | undefined {
  if (scale === undefined) return;
  if (isList(scale)) return toVector("scale", scale, n, is.positive);
  checkValue("scale", scale, is.positive);
  return new Float64Array(n).fill(scale as number);
}

export function settle(offers: Offers, start: ArrayLike<number>, options: Options, sign: number): Settings {
  const x0 = toVector("x0", start);
  const n = x0.length;
  checkOptions("the solver", options ?? {}, optionRules);
  if (!options?.linalg) checkValue("The option linalg", undefined, optionRules.linalg as Rule);
  const {
    curvature,
    subsolver,
    control,
    gradientTolerance,
    stop,
    onIteration,
    detectors = [],
    verifier = {},
  } = options;
  if (options.strategy && (curvature || subsolver || control)) {
    throw new TypeError("Give either strategy, or curvature, subsolver and control.");
  }
  checkOptions("verifier", verifier, { curvature: optionRules.curvature, subsolver: optionRules.subsolver });
  for (const detector of detectors) checkValue("Each of detectors", detector, is.part());
  const observers = [...(options.observers ?? [])];
  for (const observer of observers) checkValue("Each of observers", observer, is.callback);
  const trace: Iteration[] | undefined = options.trace ? [] : undefined;
  if (trace) observers.push((record, run) => trace.push(withPoints(record, run)));
  if (onIteration) observers.push((record, run) => record.iteration > 0 && onIteration(withPoints(record, run)));
  const gradientTest = gradientTolerance === undefined ? undefined : gradientBelow(gradientTolerance);
  const model = curvature ?? trueCurvature(offers, n, subsolver ? 100 : DENSE_LIMIT);
  const truth = verifier.curvature ?? trueCurvature(n > DENSE_LIMIT ? { ...offers, hessian: false } : offers, n, 30);
  return {
    x0,
    sign,
    offers,
    linalg: options.linalg,
    maxIterations: options.maxIterations ?? 10_000,
    maxEvaluations: options.maxEvaluations ?? Infinity,
    timeLimit: options.timeLimit ?? Infinity,
    scale: readScale(options.scale, n),
    signal: options.signal,
    strategy: options.strategy ?? combine(model, subsolver ?? subsolverOf(model), control ?? adaptiveControl()),
    domain: options.domain ?? wholeSpace,
    detectors,
    observers,
    trace,
    stop: stop && gradientTest && gradientTolerance ? anyOf(stop, gradientTest) : (stop ?? gradientTest),
    scaleFree: !gradientTest,
    verifier: { curvature: truth, subsolver: verifier.subsolver ?? subsolverOf(truth) },
  };
}
