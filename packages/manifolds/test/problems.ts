// Problems with closed forms, on the second-difference matrix A = tridiag(−1, 2, −1).
import { grassmann, positiveDefinite, rotations, sphere, stiefel } from "../src/index.js";

export const matrix = (n, p, entry) => Float64Array.from({ length: n * p }, (_, k) => entry(Math.floor(k / p), k % p));
export const sum = (n, term) => Array.from({ length: n }, (_, k) => term(k)).reduce((a, b) => a + b, 0);
export const multiply = (a, b, n, m = n, p = n) => matrix(n, p, (i, j) => sum(m, (k) => a[i * m + k] * b[k * p + j]));
export const transpose = (a, n, p = n) => matrix(p, n, (i, j) => a[j * p + i]);
export const distance = (a, b) => Math.max(...a.map((value, k) => Math.abs(value - b[k])));
export const eigenvalue = (n, k) => 2 - 2 * Math.cos((k * Math.PI) / (n + 1));
export const eigenvectors = (n, ks) =>
  matrix(n, ks.length, (i, j) => Math.sqrt(2 / (n + 1)) * Math.sin(((i + 1) * ks[j] * Math.PI) / (n + 1)));

/** tr(XᵀAX diag(weights)) */
export function brockett(weights) {
  const p = weights.length;
  const apply = (v) => v.map((entry, k) => 2 * weights[k % p] * (2 * entry - (v[k - p] ?? 0) - (v[k + p] ?? 0)));
  return {
    f: (x) => apply(x).reduce((total, entry, k) => total + (entry * x[k]) / 2, 0),
    gradient: apply,
    hessianProduct: (_, v) => apply(v),
  };
}

const inverse = ([a, b, c, d]) => Float64Array.of(d, -b, -c, a).map((entry) => entry / (a * d - b * c));
const determinant = ([a, b, c, d]) => a * d - b * c;
const sandwich = (a, b, c) => multiply(multiply(a, b, 2), c, 2);

/** tr(A⁻¹X) + tr(BX⁻¹) is least where X A⁻¹ X = B: at the geometric mean of A and B. */
export function geometricMean(scale = 1) {
  const [A, B] = [Float64Array.of(2, 1, 1, 3), Float64Array.of(5, -2, -2, 1.5)].map((m) => m.map((e) => e * scale));
  const trace = (a, b) => sum(4, (k) => a[k] * transpose(b, 2)[k]);
  const [a, b] = [Math.sqrt(determinant(A)), Math.sqrt(determinant(B))];
  const blend = A.map((entry, k) => entry / a + B[k] / b);
  const mean = blend.map((entry) => entry * Math.sqrt((a * b) / determinant(blend)));
  const pull = (x) => sandwich(inverse(x), B, inverse(x));
  return {
    manifold: positiveDefinite(2),
    objective: {
      f: (x) => trace(inverse(A), x) + trace(B, inverse(x)),
      gradient: (x) => inverse(A).map((entry, k) => entry - pull(x)[k]),
      hessianProduct: (x, v) => sandwich(inverse(x), v, pull(x)).map((e, k) => e + sandwich(pull(x), v, inverse(x))[k]),
    },
    error: (x) => distance(x, mean) / scale,
    // The cost is geodesically convex, so it has no saddle.
    saddle: undefined,
  };
}

const turn = Float64Array.of(2, -1, 2, 2, 2, -1, -1, 2, 2).map((entry) => entry / 3);
const cloud = Float64Array.of(3, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 1);
const image = multiply(turn, cloud, 3, 3, 4);
const residual = (x) => multiply(x, cloud, 3, 3, 4).map((entry, k) => entry - image[k]);
const back = (r) => multiply(r, transpose(cloud, 3, 4), 3, 4, 3).map((entry) => 2 * entry);
const projector = (x) => multiply(x, transpose(x, 10, 3), 10, 3, 10);
const upToSigns = (target, p) => (x) =>
  distance(
    x.map((e, k) => e * Math.sign(x[k % p] * target[k % p])),
    target,
  );

export const problems = {
  "the smallest eigenvector": {
    manifold: sphere(10),
    objective: brockett([1]),
    error: upToSigns(eigenvectors(10, [1]), 1),
    saddle: eigenvectors(10, [2]),
  },
  "a dominant subspace": {
    manifold: grassmann(10, 3),
    objective: brockett([-1, -1, -1]),
    error: (x) => distance(projector(x), projector(eigenvectors(10, [8, 9, 10]))),
    saddle: eigenvectors(10, [7, 9, 10]),
  },
  "the Brockett cost": {
    manifold: stiefel(10, 3),
    objective: brockett([3, 2, 1]),
    error: upToSigns(eigenvectors(10, [1, 2, 3]), 3),
    saddle: eigenvectors(10, [2, 1, 3]),
  },
  "Procrustes alignment": {
    manifold: rotations(3),
    objective: {
      f: (x) => sum(12, (k) => residual(x)[k] ** 2),
      gradient: (x) => back(residual(x)),
      hessianProduct: (_, v) => back(multiply(v, cloud, 3, 3, 4)),
    },
    error: (x) => distance(x, turn),
    saddle: turn.map((entry, k) => (k % 3 === 0 ? entry : -entry)),
  },
  "the mean of two matrices": geometricMean(),
};

/** The same objective with the Riemannian derivatives. */
export function riemannian({ manifold, objective }, linalg) {
  return {
    f: objective.f,
    gradient(x, out) {
      out.set(objective.gradient(x));
      manifold.at(x, linalg).convertGradient(out);
    },
    hessianProduct(x, v, out) {
      out.set(objective.hessianProduct(x, v));
      manifold.at(x, linalg).convertHessian(objective.gradient(x))(v, out);
    },
  };
}
