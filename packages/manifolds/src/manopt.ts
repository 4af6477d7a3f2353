// The settings and the endings of Manopt.jl's `adaptive_regularization_with_cubics`.
import {
  type Control,
  checkOptions,
  classicalControl,
  Halt,
  is,
  lanczos,
  type Subsolver,
  type Verdict,
} from "@arcopt/core";
import { checkManifold, type Manifold } from "./manifold.js";

/** The numeric keywords of Manopt.jl, with its names and defaults. */
export interface ManoptKeywords {
  /** The first weight of the cubic term. Default 100 over the root of the manifold's dimension. */
  σ?: number;
  /** The least weight. Default 1e-10. */
  σmin?: number;
  /** A step is accepted from this ratio. Default 0.1. */
  η1?: number;
  /** The weight shrinks from this ratio. Default 0.9. */
  η2?: number;
  /** The factor by which it shrinks. Default 0.1. */
  γ1?: number;
  /** The factor by which it grows after a rejection. Default 2. */
  γ2?: number;
  /** This many roundings of `f` are added to both sides of the ratio. Default 1000. */
  ρ_regularization?: number;
  /** The most Lanczos vectors of one step. Default 200. */
  maxIterLanczos?: number;
  /** Lanczos stops when the model's gradient is at most `θ‖s‖²`. Default 0.5. */
  θ?: number;
}

const OUT_OF_VECTORS: Verdict = {
  status: "stopped",
  reason: "lanczos-vectors",
  message: "The last step used all Lanczos vectors. Raise maxIterLanczos, or give subsolver: lanczos() to go on.",
};

const NO_DENOMINATOR: Verdict = {
  status: "stalled",
  reason: "denominator",
  message:
    "The denominator of the ratio ρ is not positive, because the subsolver's step does not lower the model. " +
    "Check the subsolver, or raise ρ_regularization if the cause is rounding.",
};

/** Ends the run when a step is asked for after one that used up the Lanczos vectors. */
function untilExhausted(subsolver: Subsolver): Subsolver {
  return {
    name: subsolver.name,
    start(run) {
      const state = subsolver.start(run);
      let exhausted = false;
      return {
        prepare(subproblem) {
          const prepared = state.prepare(subproblem);
          return {
            lowest: () => prepared.lowest(),
            *solve(regularizer, tolerance) {
              if (regularizer.name !== "cubic") return yield* prepared.solve(regularizer, tolerance);
              if (exhausted) throw new Halt(OUT_OF_VECTORS);
              const step = yield* prepared.solve(regularizer, tolerance);
              exhausted = step?.truncated === true;
              return step;
            },
          };
        },
      };
    },
  };
}

/** Ends the run at a step that the model itself expects to raise `f`, since the ratio then has no meaning. */
function untilDenominatorFails(control: Control, regularization: number): Control {
  return {
    name: control.name,
    start(run) {
      const state = run.use(control);
      return {
        get weight() {
          return state.weight;
        },
        propose: () => state.propose(),
        reset: () => state.reset?.(),
        judge(trial) {
          const rounding = regularization * Number.EPSILON * Math.max(1, Math.abs(run.point.f));
          if (trial.reduction + rounding <= 0) throw new Halt(NO_DENOMINATOR);
          return state.judge(trial);
        },
      };
    },
  };
}

/** The options with which `minimizeOn` acts as Manopt.jl does. Spread them into your own. */
export function manoptDefaults(
  manifold: Manifold,
  keywords: ManoptKeywords = {},
): {
  control: Control;
  subsolver: Subsolver;
  maxIterations: number;
  gradientTolerance: number;
  gradientMeasure: "norm";
} {
  checkManifold(manifold);
  checkOptions("manoptDefaults", keywords, {
    σ: is.positive,
    σmin: is.positive,
    η1: is.fraction,
    η2: is.fraction,
    γ1: is.fraction,
    γ2: is.aboveOne,
    ρ_regularization: is.nonNegative,
    maxIterLanczos: is.positiveCount,
    θ: is.positive,
  });
  const { σ = 100 / Math.sqrt(manifold.dimension || 1), σmin = 1e-10, η1 = 0.1, η2 = 0.9, γ1 = 0.1, γ2 = 2 } = keywords;
  const { ρ_regularization: regularization = 1e3, maxIterLanczos = 200, θ = 0.5 } = keywords;
  if (η1 > η2) throw new RangeError(`manoptDefaults: η1 (${η1}) must not exceed η2 (${η2}).`);
  const control = classicalControl({
    sigma: σ,
    minSigma: σmin,
    maxSigma: Number.MAX_VALUE,
    accept: η1,
    verySuccessful: η2,
    shrink: γ1,
    grow: γ2,
    growNonFinite: γ2,
    penalized: false,
    regularization,
  });
  return {
    control: untilDenominatorFails(control, regularization),
    subsolver: untilExhausted(lanczos({ theta: θ, maxVectors: maxIterLanczos })),
    maxIterations: 40,
    gradientTolerance: 1e-9,
    gradientMeasure: "norm",
  };
}
