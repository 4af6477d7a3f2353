// The named dense methods: each is an update with the options of every dense curvature.
import { checkOptions, is } from "@arcopt/core";
import { type QuasiNewton, quasiNewton, type SecantOptions, secantRules } from "./dense.js";
import {
  type BfgsUpdateOptions,
  bfgsUpdate,
  type DampedBfgsUpdateOptions,
  dampedBfgsUpdate,
  psbUpdate,
  type Sr1UpdateOptions,
  sr1Update,
} from "./updates.js";

/** The SR1 curvature. As it may be indefinite, it learns from rejected steps unless told not to. */
export function sr1(options: SecantOptions & Sr1UpdateOptions = {}): QuasiNewton {
  checkOptions("sr1", options, { ...secantRules, skipTolerance: is.nonNegative });
  const { skipTolerance, restartAfter = 5, learnFromRejected = true, ...rest } = options;
  return quasiNewton({ ...rest, restartAfter, learnFromRejected, update: sr1Update({ skipTolerance }) });
}

/** The BFGS curvature. */
export function bfgs(options: SecantOptions & BfgsUpdateOptions = {}): QuasiNewton {
  checkOptions("bfgs", options, { ...secantRules, curvatureTolerance: is.nonNegative });
  const { curvatureTolerance, ...rest } = options;
  return quasiNewton({ ...rest, update: bfgsUpdate({ curvatureTolerance }) });
}

/** The BFGS curvature with Powell's damping. */
export function dampedBfgs(options: SecantOptions & DampedBfgsUpdateOptions = {}): QuasiNewton {
  checkOptions("dampedBfgs", options, { ...secantRules, damping: is.fraction, curvatureTolerance: is.nonNegative });
  const { damping, curvatureTolerance, ...rest } = options;
  return quasiNewton({ ...rest, update: dampedBfgsUpdate({ damping, curvatureTolerance }) });
}

/** The PSB curvature. As it may be indefinite, it learns from rejected steps unless told not to. */
export function psb(options: SecantOptions = {}): QuasiNewton {
  const { learnFromRejected = true, ...rest } = checkOptions("psb", options, secantRules);
  return quasiNewton({ ...rest, learnFromRejected, update: psbUpdate() });
}
