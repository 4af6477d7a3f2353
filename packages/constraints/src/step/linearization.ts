import { type Box, norm, type Run } from "@arcopt/core";
import type { ConstraintRows } from "../rows/rows.js";
import { zeros } from "../subproblem/matrix.js";
import { Normal } from "../subproblem/normal.js";
import { excess, type Limits } from "../subproblem/program.js";
import { mapped, vector } from "../subproblem/vectors.js";
import type { Site } from "./site.js";
import { distanceToLimit, leastUnits } from "./units.js";

/** A row's unit changes only once it is off by this factor, so that the measure of infeasibility seldom changes. */
const UNIT_DRIFT = 4;
/** Exact normals are dependent below this angle, and approximate ones below this many times their error. */
const DEPENDENCE = 1e-10;
const DEPENDENCE_ERRORS = 100;
/** A step that ends within this share of its length from a bound was meant to end on it. */
const SNAP = 1e-13;
/** A row is kept if it is broken by less than this share of its unit, and by less than `KEPT_AT_MOST` of its limit or of 1. */
const KEPT = 1e-10;
const KEPT_AT_MOST = 1e-9;
/** A tiny limit other than 0 tells of tiny units, and is kept to this share of itself. */
const KEPT_OF_TINY = 1e-6;
/** Where noise keeps a run from doing better, a row may be broken by this many times its tolerance. */
export const LEEWAY = 100;
/** The error that rounding makes in a value, relative to the terms that it sums. */
const ROUNDING = 10 * Number.EPSILON;
/** The unit of a fixed variable, as a share of its size. */
const FIXED = 2 ** -40;
/** A step covers at most this share of the way to a bound at which the functions are not finite. */
const APPROACH = 0.9;

/**
 * The linear model of the constraints at a site, in units in which all variables and rows are of a size near 1. A step
 * `u` moves variable `j` by `units[j] · u[j]`, and row `i` is divided by `rowUnits[i]`.
 */
export class Linearization implements Limits {
  readonly normals: Normal[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  dependence = DEPENDENCE;
  readonly units: Float64Array;
  readonly rowUnits: Float64Array;
  readonly firstRowUnits: Float64Array;
  /** The objective's gradient in these units. */
  readonly gradient: Float64Array;
  /** The bounds on which a function was not finite: 1 for the lower, 2 for the upper, 3 for both. */
  readonly #avoided: Uint8Array;
  readonly #leastUnits: Float64Array;
  #leastRowUnits?: Float64Array;

  constructor(
    private readonly run: Run,
    private readonly rows: ConstraintRows,
    private readonly box: Box,
    public site: Site,
  ) {
    const { n } = run;
    const count = n + rows.count;
    this.normals = zeros(count, n).map((entries, k) => new Normal(k < n ? entries.fill(1, k, k + 1) : entries));
    this.lower = vector(count);
    this.upper = vector(count);
    this.units = vector(n);
    this.gradient = vector(n);
    this.rowUnits = vector(rows.count);
    this.#avoided = new Uint8Array(n);
    this.#leastUnits = leastUnits(run, rows, box, site);
    this.update(site);
    this.firstRowUnits = this.rowUnits.slice();
  }

  /** Moves to a site. With `frozen`, the rows keep their units. */
  update(site: Site, frozen = false): void {
    const { run, rows, box, units, rowUnits } = this;
    const { n } = run;
    const { x, values, jacobian } = site;
    this.site = site;
    this.dependence = Math.max(DEPENDENCE, DEPENDENCE_ERRORS * rows.accuracy);
    for (let j = 0; j < n; j++) {
      units[j] = Math.max(Math.abs(x[j]), this.#leastUnits[j]);
      // A fixed variable never moves, so its slopes must not set the size of a row or of the gradient.
      if (box.lower[j] === box.upper[j]) units[j] *= FIXED;
      this.gradient[j] = site.gradient[j] * units[j];
      this.lower[j] = ((box.lower[j] - x[j]) / units[j]) * (this.#avoided[j] & 1 ? APPROACH : 1);
      this.upper[j] = ((box.upper[j] - x[j]) / units[j]) * (this.#avoided[j] & 2 ? APPROACH : 1);
    }
    for (let i = 0; i < rows.count; i++) {
      const normal = this.normals[n + i];
      const { entries } = normal;
      const row = jacobian[i];
      for (let j = 0; j < n; j++) entries[j] = row[j] * units[j];
      // Where a row's gradient vanishes, only the distance to its limit says how large it is.
      const unit =
        Math.max(norm(entries), distanceToLimit(rows, i, values[i]), this.#leastRowUnits?.[i] ?? 0) || rowUnits[i] || 1;
      if (!frozen && !(unit < UNIT_DRIFT * rowUnits[i] && rowUnits[i] < UNIT_DRIFT * unit)) rowUnits[i] = unit;
      for (let j = 0; j < n; j++) entries[j] /= rowUnits[i];
      normal.update();
      this.lower[n + i] = (rows.lower[i] - values[i]) / rowUnits[i];
      this.upper[n + i] = (rows.upper[i] - values[i]) / rowUnits[i];
    }
  }

  /** Gives the rows the units that they have at a site, and lets them shrink no further than that. */
  reweigh(at: Site): void {
    const { site } = this;
    this.update(at);
    this.#leastRowUnits = this.rowUnits.slice();
    this.update(site, true);
  }

  /** Keeps later steps off the bounds that `x` is on and the site is not. It says whether there were any. */
  avoidBoundsOf(x: Float64Array): boolean {
    const { box, site } = this;
    const sides = mapped(x, (value, j) =>
      value === site.x[j] ? 0 : +(value === box.lower[j]) + 2 * +(value === box.upper[j]),
    );
    if (sides.every((side, j) => (side & ~this.#avoided[j]) === 0)) return false;
    for (let j = 0; j < x.length; j++) this.#avoided[j] |= sides[j];
    this.update(site, true);
    return true;
  }

  /** The point that a step leads to, which is always inside the box. */
  pointAfter(u: Float64Array): Float64Array {
    const { box, units } = this;
    const length = SNAP * norm(u);
    return mapped(this.site.x, (from, j) => {
      const [to, slack] = [from + units[j] * u[j], units[j] * length + Number.EPSILON * Math.abs(from)];
      return to <= box.lower[j] + slack ? box.lower[j] : to >= box.upper[j] - slack ? box.upper[j] : to;
    });
  }

  /** By how much each of these values breaks its limits, in its row's unit. */
  excesses(values: Float64Array): Float64Array {
    const { lower, upper } = this.rows;
    return mapped(values, (value, i) => excess(value, lower[i], upper[i]) / this.rowUnits[i]);
  }

  /** The measure of infeasibility: the Euclidean length of the excesses. */
  breach(values: Float64Array): number {
    return norm(this.excesses(values));
  }

  /** The error that rounding makes in a row's value, in its unit. */
  rounding(row: number): number {
    return ROUNDING * (this.normals[this.run.n + row].length + Math.abs(this.site.values[row]) / this.rowUnits[row]);
  }

  /** How far a row may be from a limit that it is said to meet, in its unit. */
  tolerance(row: number): number {
    const { lower, upper } = this.rows;
    const value = this.site.values[row];
    const limit = Math.abs(value - lower[row] < upper[row] - value ? lower[row] : upper[row]);
    const most = Math.min(KEPT_AT_MOST * Math.max(1, limit), KEPT_OF_TINY * limit || Infinity);
    return Math.max(Math.min(KEPT, most / this.rowUnits[row]), this.rounding(row));
  }

  /** Whether the values keep every limit, to within `leeway` times its tolerance. */
  isFeasible(values: Float64Array, leeway = 1): boolean {
    const excesses = this.excesses(values);
    for (let row = 0; row < values.length; row++) {
      if (excesses[row] !== 0 && !(Math.abs(excesses[row]) <= leeway * this.tolerance(row))) return false;
    }
    return true;
  }
}
