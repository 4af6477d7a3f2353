import { checkOptions, is, type Rule } from "@arcopt/core";

const number = (expected: string, test: (value: number) => boolean): Rule => ({ type: "number", expected, test });
const integer = number("a whole number", Number.isInteger);
const real = number("a number", (value) => !Number.isNaN(value));
const text: Rule = { type: "string", expected: "a string" };
const factor = number("a number above 0 and at most 1", (value) => value > 0 && value <= 1);
const among = (...values: number[]): Rule =>
  number(`one of the supported values ${values.join(", ")}`, (value) => values.includes(value));
const atMost = (most: number, feature: string): Rule =>
  number(
    `a whole number of at most ${most}, since ${feature} is not supported`,
    (v) => Number.isInteger(v) && v <= most,
  );

interface Entry<T> {
  readonly initial: T;
  /** Its name in a specfile. */
  readonly keyword?: string;
  readonly rule: Rule;
}

const entry = <T>(initial: T, keyword: string | undefined, rule: Rule): Entry<T> => ({ initial, keyword, rule });

/** A control of a feature that we lack: it may be read, but not changed. */
function unsupported<T>(initial: T, keyword: string): Entry<T> {
  const expected = `left at ${initial}, since it is not supported`;
  return entry(initial, keyword, {
    type: typeof initial as Rule["type"],
    expected,
    test: (value) => value === initial,
  });
}

/** The members of `arc_control_type`, with GALAHAD's defaults in double precision. */
export const CONTROLS = {
  f_indexing: entry(false, undefined, is.boolean),
  error: entry(6, "error-printout-device", integer),
  out: entry(6, "printout-device", integer),
  print_level: entry(0, "print-level", integer),
  start_print: entry(-1, "start-print", integer),
  stop_print: entry(-1, "stop-print", integer),
  print_gap: entry(1, "iterations-between-printing", integer),
  prefix: entry('""', "output-line-prefix", text),
  maxit: entry(100, "maximum-number-of-iterations", is.count),
  alive_unit: entry(
    40,
    "alive-device",
    number("40 or at most 0, since the alive file is not supported", (v) => v === 40 || v <= 0),
  ),
  alive_file: unsupported("ALIVE.d", "alive-filename"),
  non_monotone: entry(1, "history-length-for-non-monotone-descent", atMost(1, "non-monotone descent")),
  model: entry(2, "model-used", among(1, 2, 3, 4, 5)),
  norm: entry(1, "norm-used", among(-3, -2, -1, 1, 2, 6)),
  semi_bandwidth: entry(5, "semi-bandwidth-for-band-norm", is.count),
  lbfgs_vectors: entry(10, "number-of-lbfgs-vectors", is.positiveCount),
  icfs_vectors: entry(10, "number-of-lin-more-vectors", is.count),
  max_dxg: unsupported(100, "max-number-of-secant-vectors"),
  mi28_lsize: unsupported(10, "mi28-l-fill-size"),
  mi28_rsize: unsupported(10, "mi28-r-entry-size"),
  advanced_start: entry(0, "advanced-start", atMost(0, "the advanced start")),
  stop_g_absolute: entry(1e-5, "absolute-gradient-accuracy-required", is.nonNegative),
  stop_g_relative: entry(1e-8, "relative-gradient-reduction-required", is.nonNegative),
  stop_s: entry(Number.EPSILON, "minimum-step-allowed", is.nonNegative),
  initial_weight: entry(100, "initial-regularization-weight", number("a finite number", Number.isFinite)),
  minimum_weight: entry(1e-8, "minimum-regularization-weight", is.positive),
  reduce_gap: unsupported(0.01, "reduce-gap"),
  tiny_gap: unsupported(1e-8, "tiny-gap"),
  large_root: unsupported(2, "large-root"),
  eta_successful: entry(1e-8, "successful-iteration-tolerance", is.fraction),
  eta_very_successful: entry(0.9, "very-successful-iteration-tolerance", is.fraction),
  eta_too_successful: entry(2, "too-successful-iteration-tolerance", is.aboveOne),
  weight_decrease_min: entry(0.1, "regularization-weight-minimum-decrease-factor", factor),
  weight_decrease: entry(1, "regularization-weight-decrease-factor", factor),
  weight_increase: entry(2, "regularization-weight-increase-factor", is.aboveOne),
  weight_increase_max: entry(100, "regularization-weight-maximum-increase-factor", is.aboveOne),
  obj_unbounded: entry(-(Number.EPSILON ** -2), "minimum-objective-before-unbounded", real),
  cpu_time_limit: entry(-1, "maximum-cpu-time-limit", real),
  clock_time_limit: entry(-1, "maximum-clock-time-limit", real),
  hessian_available: entry(true, "hessian-available", is.boolean),
  subproblem_direct: entry(false, "sub-problem-direct", is.boolean),
  renormalize_weight: unsupported(false, "renormalize-weight"),
  quadratic_ratio_test: entry(false, "quadratic-ratio-test", is.boolean),
  space_critical: entry(false, "space-critical", is.boolean),
  deallocate_error_fatal: entry(false, "deallocate-error-fatal", is.boolean),
};

/** GALAHAD's `arc_control_type`. */
export type ArcControl = { [Name in keyof typeof CONTROLS]: (typeof CONTROLS)[Name]["initial"] };

/** The packages that GALAHAD's ARC calls, each with controls of its own. */
export const SUBPACKAGES = ["rqs", "glrt", "dps", "psls", "lms", "sha"];

const ORDERED = [
  ["eta_successful", "eta_very_successful"],
  ["weight_decrease_min", "weight_decrease"],
  ["weight_increase", "weight_increase_max"],
] as const;

function mapControls<T>(pick: (control: Entry<unknown>, name: keyof ArcControl) => T): Record<keyof ArcControl, T> {
  const pairs = Object.entries(CONTROLS).map(([name, control]) => [name, pick(control, name as keyof ArcControl)]);
  return Object.fromEntries(pairs);
}

export function defaultControl(): ArcControl {
  return mapControls(({ initial }) => initial) as ArcControl;
}

/** Checks the controls, and gives a complete copy. */
export function readControl(control: Partial<ArcControl>): ArcControl {
  for (const [name, value] of Object.entries(control ?? {})) {
    const nested = SUBPACKAGES.some((owner) => name.startsWith(`${owner}_control`));
    if (nested && value !== undefined) throw new TypeError(`control: ${name} is not supported.`);
  }
  checkOptions(
    "control",
    control,
    mapControls(({ rule }) => rule),
  );
  const copy = mapControls(({ initial }, name) => control[name] ?? initial) as ArcControl;
  for (const [low, high] of ORDERED) {
    if (copy[low] > copy[high]) throw new RangeError(`control: ${low} must not exceed ${high}.`);
  }
  return copy;
}
