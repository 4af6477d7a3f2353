import { fillRandom } from "../algebra/vector.js";
import { readMatrix, readNumber, readSparse, readVector } from "./answers.js";
import { call, checked, offersOf } from "./callbacks.js";
import type { Callback, Objective } from "./objective.js";
import { toVector } from "./validate.js";

export interface DerivativeCheck {
  ok: boolean;
  /** Names the worst entry. */
  message: string;
}

const TOLERANCE = 1e-5;
/** Past this many variables, random directions stand in for the axes. */
const MOST_AXES = 1000;

/** An entry of a derivative that differences do not bear out. */
export interface Mismatch {
  /** Relative to the two values: 1 for opposite signs, or for a value that is not finite. */
  error: number;
  message: string;
}

/**
 * Compares `given` with central differences of `evaluate`, whose step shrinks until each entry agrees or rounding takes
 * over. Returns the entries that never agree; `name` gives the words for one.
 */
export function compareWithDifferences(
  evaluate: (t: number) => Float64Array,
  given: Float64Array,
  name: (j: number) => string,
): Mismatch[] {
  const estimates = given.map(() => Number.NaN);
  let open = [...given.keys()];
  const wrong: number[] = [];
  for (let h = 1e-4; h > 1e-17 && open.length > 0; h /= 10) {
    const [ahead, behind] = [evaluate(h), evaluate(-h)];
    open = open.filter((j) => {
      const slope = (ahead[j] - behind[j]) / (2 * h);
      if (!Number.isFinite(slope)) return true;
      const rounding = (10 * Number.EPSILON * (Math.abs(ahead[j]) + Math.abs(behind[j]))) / h;
      // Two steps that agree with each other far better than with the given value have settled the matter.
      const [miss, change] = [Math.abs(slope - given[j]), Math.abs(slope - estimates[j])];
      estimates[j] = slope;
      if (miss <= TOLERANCE * Math.abs(slope) + rounding || miss <= change / 50) return false;
      if (miss < 10 * change || Number.isNaN(change)) return true;
      wrong.push(j);
      return false;
    });
  }
  return [...wrong, ...open].map((j) => ({
    error: Math.abs(given[j] - estimates[j]) / (Math.abs(given[j]) + Math.abs(estimates[j])) || 1,
    message: `${name(j)} is ${given[j]}, but differences give ${estimates[j]}.`,
  }));
}

/** Compares each derivative of the objective at `x` with differences. */
export function checkDerivatives(objective: Objective, x: ArrayLike<number>): DerivativeCheck {
  const offers = offersOf(objective);
  const point = toVector("x", x);
  const n = point.length;
  const ask = (kind: Callback, at: Float64Array, out?: Float64Array, v?: Float64Array): unknown => {
    const request = { kind, x: at.slice(), out, v: v?.slice() };
    return checked(objective, request, call(objective, request));
  };
  const vector = (kind: Callback, at: Float64Array, v?: Float64Array): Float64Array => {
    const out = new Float64Array(n);
    readVector(kind, ask(kind, at, out, v), out);
    return out;
  };
  const value = (at: Float64Array): number => readNumber("f", ask("f", at));
  if (!offers.gradient) throw new TypeError("checkDerivatives needs an objective with a gradient.");
  if (!Number.isFinite(value(point))) return { ok: false, message: "f is not finite at x." };

  const gradient = vector("gradient", point);
  const products: [string, (v: Float64Array) => Float64Array][] = [];
  if (offers.hessian) {
    const matrix = new Float64Array(n * n);
    readMatrix("hessian", ask("hessian", point, matrix), n, matrix);
    products.push([
      "hessian",
      (v) => point.map((_, i) => v.reduce((sum, w, j) => (w ? sum + w * matrix[i * n + j] : sum), 0)),
    ]);
  }
  if (offers.sparseHessian) {
    const { rows, columns, values } = readSparse(ask("sparseHessian", point), n, 1);
    const multiply = (v: Float64Array): Float64Array => {
      const out = new Float64Array(n);
      values.forEach((entry, k) => {
        out[rows[k]] += entry * v[columns[k]];
        if (rows[k] !== columns[k]) out[columns[k]] += entry * v[rows[k]];
      });
      return out;
    };
    products.push(["sparseHessian", multiply]);
  }
  if (offers.hessianProduct) products.push(["hessianProduct", (v) => vector("hessianProduct", point, v)]);

  const worst: Mismatch[] = [];
  const keep = (order: number, mismatches: Mismatch[]): void => {
    for (const mismatch of mismatches) if (!(mismatch.error <= worst[order]?.error)) worst[order] = mismatch;
  };
  for (let i = 0; i < (n <= MOST_AXES ? n : 1); i++) {
    const v = n <= MOST_AXES ? point.map((_, j) => +(i === j)) : fillRandom(new Float64Array(n));
    const size = n <= MOST_AXES ? Math.max(Math.abs(point[i]), 1) : 1;
    const at = (t: number): Float64Array => point.map((entry, j) => entry + t * size * v[j]);
    const along = n <= MOST_AXES ? `[${i}]` : " along a random direction";
    const slope = Float64Array.of(v.reduce((sum, w, j) => (w ? sum + w * gradient[j] : sum), 0));
    keep(
      0,
      compareWithDifferences(
        (t) => Float64Array.of(value(at(t)) / size),
        slope,
        () => `gradient${along}`,
      ),
    );
    const gradientAt = (t: number): Float64Array =>
      Number.isFinite(value(at(t)))
        ? vector("gradient", at(t)).map((entry) => entry / size)
        : point.map(() => Number.NaN);
    for (const [name, product] of products)
      keep(
        1,
        compareWithDifferences(gradientAt, product(v), (j) => `${name}[${j}]${along}`),
      );
  }
  // A wrong gradient makes a right Hessian look wrong, so it is named first.
  const fault = worst[0] ?? worst[1];
  return { ok: !fault, message: fault?.message ?? "The derivatives agree with differences." };
}
