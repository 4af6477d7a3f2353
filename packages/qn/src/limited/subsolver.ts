import { done, type LinAlg, lanczos, norm, type Prepared, type Subsolver, scaled, solveSpectral } from "@arcopt/core";
import { accumulate, project } from "./columns.js";
import type { CompactForm, CompactModel } from "./compact.js";

/** The rows of an `R` of full rank with `RᵀR = gram`, by Cholesky's method with pivoting. */
function rootOf(gram: Float64Array[]): Float64Array[] {
  const sizes = gram.map((row, i) => row[i]);
  const root: Float64Array[] = [];
  while (root.length < gram.length) {
    let [pivot, largest] = [-1, 8 * Number.EPSILON];
    for (let i = 0; i < gram.length; i++)
      if (gram[i][i] > largest * sizes[i]) [pivot, largest] = [i, gram[i][i] / sizes[i]];
    if (pivot < 0) break;
    const row = scaled(1 / Math.sqrt(gram[pivot][pivot]), gram[pivot], new Float64Array(gram.length));
    for (let i = 0; i < gram.length; i++) for (let j = 0; j < gram.length; j++) gram[i][j] -= row[i] * row[j];
    root.push(row);
  }
  return root;
}

/**
 * The step lies in the span of `V` and `g`. With `[V g] = QR`, the model there is `γI + R M Rᵀ`, which is small enough
 * to decompose; `Q` is never formed (Burdakov, Gong, Zikrin and Yuan, 2017).
 */
function solverOf(linalg: LinAlg, form: CompactForm, gradient: Float64Array, step: Float64Array): Prepared["solve"] {
  const { gamma, middle } = form;
  const k = middle.length;
  const slope = norm(gradient);
  const cosines = form.project(gradient).map((value) => value / (slope || 1));
  const bordered = form.gram().map((row, i) => Float64Array.of(...row, cosines[i]));
  const root = rootOf([...bordered, Float64Array.of(...cosines, 1)]);
  const rank = root.length;
  const rows = root.map((row) => row.subarray(0, k));
  const images = rows.map((row) => project(middle, row));
  const small = new Float64Array(rank * rank);
  for (let i = 0; i < rank; i++) {
    const entries = project(rows.slice(0, i + 1), images[i]);
    entries[i] += gamma;
    for (let j = 0; j <= i; j++) small[i * rank + j] = small[j * rank + i] = entries[j];
  }
  const { values, vectors } = linalg.eig(small, rank);
  const axes = root.map((_, i) => vectors.subarray(i * rank, (i + 1) * rank));
  const coordinates = Float64Array.from(root, (row) => slope * row[k]);
  const rotated = project(axes, coordinates);

  return (regularizer) => {
    const found = solveSpectral(values, rotated, regularizer);
    if (!found) return done(undefined);
    // (γ + λ) s = −g − V M Vᵀs, and Vᵀs is known from the small solution: R needs no inverse.
    const factor = found.norm > 0 ? -1 / (gamma + found.lambda) : 0;
    const weights = new Float64Array(k);
    accumulate(axes, found.step, coordinates.fill(0));
    accumulate(images, coordinates, weights);
    form.combine(factor, gradient, scaled(factor, weights, weights), step);
    return done({ ...found, step });
  };
}

/**
 * The exact step of a limited-memory model, in O(mn) per trial. Where the domain or the curvature offers no compact
 * form, as under linear equalities, it is `lanczos()`.
 */
export function lowRankSubsolver(): Subsolver {
  const fallback = lanczos();
  return {
    name: "low-rank",
    start(run) {
      const room = new Float64Array(run.n);
      return {
        prepare(subproblem) {
          const { gradient, model, geometry } = subproblem;
          const { compact }: CompactModel = model;
          const iterative = (): Prepared => run.use(fallback).prepare(subproblem);
          if (!compact || geometry) return iterative();
          return {
            solve: solverOf(run.linalg, compact, gradient, room.subarray(0, model.n)),
            lowest: () => iterative().lowest(),
          };
        },
      };
    },
  };
}
