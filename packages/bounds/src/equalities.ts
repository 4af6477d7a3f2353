import { addScaled, checkOptions, describe, dot, isList, norm, scaled, toVector } from "@arcopt/core";

/** The constraints `A x = b`. */
export interface Equality {
  /** One row of `n` numbers for each constraint. */
  A: ArrayLike<ArrayLike<number>>;
  b: ArrayLike<number>;
}

/** The same constraints without redundant rows, and with the others orthonormal. */
export interface Equalities {
  readonly rows: Float64Array[];
  readonly targets: number[];
  /** Each row, as a combination of the caller's. */
  readonly origins: Float64Array[];
  /** Each variable's largest coefficient, with the caller's rows scaled to unit length. */
  readonly weights: Float64Array;
  /** How many rows the caller gave. */
  readonly given: number;
}

/** A row is redundant if no more than this much of it is new. */
const DEPENDENT = 1e-12;
/** The relative disagreement at which constraints count as inconsistent. */
export const INCONSISTENT = 1e-9;

/** Validates the constraints, and orthonormalizes their rows in the variables `x / scale` by Gram–Schmidt. */
export function readEqualities(equality: Equality, n: number, scale?: Float64Array): Equalities {
  const { A, b } = checkOptions("equality", equality, { A: null, b: null });
  if (!isList(A)) throw new TypeError(`equality.A must be an array of rows, not ${describe(A)}.`);
  const given = A.length;
  const matrix = Array.from(A, (row, k) => toVector(`equality.A[${k}]`, row, n));
  const values = toVector("equality.b", b, given);
  const equalities: Equalities = { rows: [], targets: [], origins: [], weights: new Float64Array(n), given };
  const { rows, targets, origins, weights } = equalities;
  for (const [k, row] of matrix.entries()) {
    if (scale) for (let i = 0; i < n; i++) row[i] *= scale[i];
    const size = norm(row);
    for (let i = 0; i < n; i++) weights[i] = Math.max(weights[i], Math.abs(row[i]) / size / (scale?.[i] ?? 1) || 0);
    const origin = new Float64Array(given);
    origin[k] = 1;
    let target = values[k];
    // The second pass removes what rounding left of the first.
    for (let pass = 0; pass < 2; pass++) {
      for (let j = 0; j < rows.length; j++) {
        const share = dot(rows[j], row);
        if (share === 0) continue;
        addScaled(row, -share, rows[j], row);
        addScaled(origin, -share, origins[j], origin);
        target -= share * targets[j];
      }
    }
    const rest = norm(row);
    if (rest > DEPENDENT * size) {
      rows.push(scaled(1 / rest, row, row));
      origins.push(scaled(1 / rest, origin, origin));
      targets.push(target / rest);
    } else if (Math.abs(target) > INCONSISTENT * (Math.abs(values[k]) + size * norm(Float64Array.from(targets)))) {
      throw new RangeError(
        `The equality constraints are inconsistent: row ${k} asks for ${values[k]}, ` +
          `but ${size === 0 ? "it is all zeros" : `the rows before it imply ${values[k] - target}`}.`,
      );
    }
  }
  if (scale) for (const row of rows) for (let i = 0; i < n; i++) row[i] /= scale[i];
  return equalities;
}
