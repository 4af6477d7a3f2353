// What the result says of the constraints.
import type { DomainReport, Point } from "@arcopt/core";
import type { Course } from "./step/course.js";

/** A row is listed as active within this share of the size of its terms. */
const ACTIVE = 1e-8;

/** The last `equalities` rows are those of the option `equality`, and are reported apart. */
export function reportOn(course: Course, { x }: Point, sign: number, equalities: number): DomainReport {
  const { run, rows, best } = course;
  const isCurrent = course.site.x.every((value, j) => value === x[j]);
  const { site, multipliers: found } = isCurrent || !best ? course : best;
  const count = rows.count - equalities;
  // Adding 0 turns −0 into 0.
  const signed = found.map((multiplier) => sign * multiplier + 0);
  const multipliers = Object.assign(Array.from(signed.subarray(run.n, run.n + count)), {
    bounds: signed.slice(0, run.n),
    equality: signed.slice(run.n + count),
  });
  const activeConstraints = site.jacobian.slice(0, count).flatMap((gradient, row) => {
    const value = site.values[row];
    const size = gradient.reduce(
      (sum, slope, j) => sum + Math.abs(slope) * Math.max(Math.abs(x[j]), course.model.units[j]),
      Math.abs(value),
    );
    const room = Math.min(value - rows.lower[row], rows.upper[row] - value);
    return room <= ACTIVE * size ? [{ row, gradient: gradient.slice() }] : [];
  });
  return { multipliers, violation: course.violationOf(site.values), activeConstraints };
}
