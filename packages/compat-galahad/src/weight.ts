// The rule that GALAHAD's controls give for accepting a step and adapting the weight σ.
import { advancedStart, type Control, fittedControl, nonMonotone } from "@arcopt/core";
import type { OwnControls } from "./control.js";

/** Products with a number between the reciprocal of this and itself stay finite. */
const VAST = 1e300;

// GALAHAD takes the ends of a range, and `fittedControl` does not. The nearest value inside acts alike.
const within = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);
const fraction = (value: number): number => within(value, 1 / VAST, 1 - Number.EPSILON);
const growth = (value: number): number => within(value, 1 + Number.EPSILON, VAST);

export function weightRule(control: OwnControls): Control {
  const shrinkMost = fraction(Math.min(control.weight_decrease_min, control.weight_decrease));
  const growMost = growth(Math.max(control.weight_increase_max, control.weight_increase));
  // With the quadratic test GALAHAD does not fit σ, and always changes it by the most that it may.
  const fitted = !control.quadratic_ratio_test;
  let rule = fittedControl({
    sigma: control.initial_weight > 0 ? control.initial_weight : "inverse-gradient",
    minSigma: within(control.minimum_weight, 1 / VAST, VAST),
    maxSigma: VAST,
    accept: fraction(control.eta_successful),
    verySuccessful: fraction(Math.max(control.eta_very_successful, control.eta_successful)),
    tooSuccessful: growth(control.eta_too_successful),
    shrink: fitted ? Math.max(control.weight_decrease, shrinkMost) : shrinkMost,
    shrinkMost,
    grow: fitted ? growth(control.weight_increase) : growMost,
    growMost,
    growNonFinite: growMost,
    penalized: fitted,
  });
  if (control.advanced_start > 0) rule = advancedStart(rule, { trials: control.advanced_start });
  return control.non_monotone > 1 ? nonMonotone(rule, { memory: control.non_monotone }) : rule;
}
