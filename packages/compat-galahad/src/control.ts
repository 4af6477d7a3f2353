// GALAHAD's controls: their defaults, their keywords in a specfile, and the values that they may have.
import { checkOptions, is, type Rule } from "@arcopt/core";

const number = (expected: string, test: (value: number) => boolean): Rule => ({ type: "number", expected, test });
const between = (least: number, most: number): Rule =>
  number(`a whole number from ${least} to ${most}`, (v) => Number.isInteger(v) && v >= least && v <= most);

const integer = number("a whole number", (value) => Math.floor(value) === value); // Infinity lifts a limit.
const real = number("a number", (value) => !Number.isNaN(value));
const share = number("a number from 0 to 1", (value) => value >= 0 && value <= 1);
const growth = number("a number of at least 1", (value) => value >= 1);
const text: Rule = { type: "string", expected: "a string" };

interface Entry<T> {
  readonly initial: T;
  /** Its name in a specfile. */
  readonly keyword?: string;
  readonly rule: Rule;
  /** Whether it tunes something that this package does not have. */
  readonly idle?: boolean;
}

const entry = <T>(initial: T, keyword: string | undefined, rule: Rule): Entry<T> => ({ initial, keyword, rule });
const idle = <T>(initial: T, keyword: string, rule: Rule): Entry<T> => ({ initial, keyword, rule, idle: true });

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
  maxit: entry(100, "maximum-number-of-iterations", integer),
  alive_unit: entry(40, "alive-device", integer),
  alive_file: idle("ALIVE.d", "alive-filename", text),
  non_monotone: entry(1, "history-length-for-non-monotone-descent", integer),
  model: entry(2, "model-used", between(0, 6)),
  norm: entry(1, "norm-used", between(-3, 10)),
  semi_bandwidth: entry(5, "semi-bandwidth-for-band-norm", integer),
  lbfgs_vectors: entry(10, "number-of-lbfgs-vectors", integer),
  icfs_vectors: entry(10, "number-of-lin-more-vectors", integer),
  max_dxg: idle(100, "max-number-of-secant-vectors", integer),
  mi28_lsize: entry(10, "mi28-l-fill-size", integer),
  mi28_rsize: idle(10, "mi28-r-entry-size", integer),
  advanced_start: entry(0, "advanced-start", integer),
  stop_g_absolute: entry(1e-5, "absolute-gradient-accuracy-required", real),
  stop_g_relative: entry(1e-8, "relative-gradient-reduction-required", real),
  stop_s: entry(Number.EPSILON, "minimum-step-allowed", real),
  initial_weight: entry(100, "initial-regularization-weight", is.finite),
  minimum_weight: entry(1e-8, "minimum-regularization-weight", is.finite),
  reduce_gap: idle(0.01, "reduce-gap", real),
  tiny_gap: idle(1e-8, "tiny-gap", real),
  large_root: idle(2, "large-root", real),
  eta_successful: entry(1e-8, "successful-iteration-tolerance", share),
  eta_very_successful: entry(0.9, "very-successful-iteration-tolerance", share),
  eta_too_successful: entry(2, "too-successful-iteration-tolerance", growth),
  weight_decrease_min: entry(0.1, "regularization-weight-minimum-decrease-factor", share),
  weight_decrease: entry(1, "regularization-weight-decrease-factor", share),
  weight_increase: entry(2, "regularization-weight-increase-factor", growth),
  weight_increase_max: entry(100, "regularization-weight-maximum-increase-factor", growth),
  obj_unbounded: entry(-(Number.EPSILON ** -2), "minimum-objective-before-unbounded", real),
  cpu_time_limit: entry(-1, "maximum-cpu-time-limit", real),
  clock_time_limit: entry(-1, "maximum-clock-time-limit", real),
  hessian_available: entry(true, "hessian-available", is.boolean),
  subproblem_direct: entry(false, "sub-problem-direct", is.boolean),
  renormalize_weight: idle(false, "renormalize-weight", is.boolean),
  quadratic_ratio_test: entry(false, "quadratic-ratio-test", is.boolean),
  space_critical: entry(false, "space-critical", is.boolean),
  deallocate_error_fatal: entry(false, "deallocate-error-fatal", is.boolean),
};

const NESTED = [
  "rqs_control",
  "glrt_control",
  "dps_control",
  "psls_control",
  "lms_control",
  "lms_control_prec",
  "sha_control",
] as const;

/** The controls of the packages that GALAHAD's ARC calls. They may hold anything, and have no effect. */
export type SubpackageControls = Record<(typeof NESTED)[number], Record<string, unknown>>;

/** The controls of ARC itself. */
export type OwnControls = { [Name in keyof typeof CONTROLS]: (typeof CONTROLS)[Name]["initial"] };

/** GALAHAD's `arc_control_type`. */
export type ArcControl = OwnControls & Partial<SubpackageControls>;

const NAMES = Object.keys(CONTROLS) as (keyof OwnControls)[];

function recordOf<Name extends string, T>(names: readonly Name[], pick: (name: Name) => T): Record<Name, T> {
  return Object.fromEntries(names.map((name) => [name, pick(name)])) as Record<Name, T>;
}

export function defaultControl(): OwnControls & SubpackageControls {
  return { ...(recordOf(NAMES, (name) => CONTROLS[name].initial) as OwnControls), ...recordOf(NESTED, () => ({})) };
}

/** Checks the controls. Gives a complete copy, and the names of those that were changed to no effect. */
export function readControl(given: Partial<ArcControl>): { control: OwnControls; withoutEffect: string[] } {
  const nested: Rule = { type: "object", expected: "an object" };
  checkOptions("control", given, {
    ...recordOf(NAMES, (name) => CONTROLS[name].rule),
    ...recordOf(NESTED, () => nested),
  });
  const control = recordOf(NAMES, (name) => given[name] ?? CONTROLS[name].initial) as OwnControls;
  const withoutEffect = [
    ...NAMES.filter((name) => CONTROLS[name].idle && control[name] !== CONTROLS[name].initial),
    ...NESTED.flatMap((owner) => Object.keys(given[owner] ?? {}).map((name) => `${owner}.${name}`)),
  ];
  return { control, withoutEffect };
}
