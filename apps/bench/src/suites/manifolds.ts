// Large eigenvalue problems on manifolds, against their closed forms.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { jsBackend } from "@arcopt/linalg-js";
import { conjugateGradients } from "@arcopt/manifolds";
import { type Manifold, type ManifoldOptions, minimizeOn, type Objective, sphere, stiefel } from "arcopt";
import { figure, type Table } from "../table.js";

setFlagsFromString("--expose-gc");
const collect: () => void = runInNewContext("gc");

function liveBytes(): number {
  // The second collection waits for the first one's buffers to be released.
  collect();
  collect();
  return process.memoryUsage().arrayBuffers;
}

/** The eigenvalues are 1, 2, …, 20, and then fill the range up to 100, so the difficulty does not grow with `n`. */
const eigenvalue = (i: number, n: number): number => (i < 20 ? i + 1 : 20 + (80 * i) / n);

/** The Brockett cost `tr(XᵀAX diag(p, …, 1))`. `A` is a diagonal matrix between two reflections, and so is dense. */
function brockett(n: number, p: number): Objective {
  const normal = Float64Array.from({ length: n }, (_, i) => (Math.SQRT2 * (i % 3 ? 1 : -1)) / Math.sqrt(n));
  const scratch = new Float64Array(n * p);
  function reflect(v: Float64Array, j: number): void {
    let along = 0;
    for (let i = 0; i < n; i++) along += normal[i] * v[i * p + j];
    for (let i = 0; i < n; i++) v[i * p + j] -= along * normal[i];
  }
  function apply(v: Float64Array, out: Float64Array): Float64Array {
    out.set(v);
    for (let j = 0; j < p; j++) {
      reflect(out, j);
      for (let i = 0; i < n; i++) out[i * p + j] *= 2 * (p - j) * eigenvalue(i, n);
      reflect(out, j);
    }
    return out;
  }
  return {
    f: (x) => apply(x, scratch).reduce((sum, entry, k) => sum + (entry * x[k]) / 2, 0),
    gradient: apply,
    hessianProduct: (_x, v, out) => apply(v, out),
  };
}

function measure(manifold: Manifold, p: number, subsolver: string, options: ManifoldOptions) {
  const n = manifold.size / p;
  const objective = brockett(n, p);
  let least = 0;
  for (let j = 0; j < p; j++) least += (p - j) * eigenvalue(j, n);
  const begun = performance.now();
  const result = minimizeOn(manifold, objective, undefined, options);
  const seconds = (performance.now() - begun) / 1000;
  // A second run weighs what is alive after each iteration. It keeps out of WebAssembly memory, which never shrinks.
  const before = liveBytes();
  let peak = 0;
  const weigh = (): void => {
    peak = Math.max(peak, liveBytes() - before);
  };
  minimizeOn(manifold, objective, undefined, { ...options, linalg: jsBackend, observers: [weigh] });
  return {
    manifold: manifold.name,
    subsolver,
    status: result.status,
    "relative error": figure(Math.abs(result.f / least - 1)),
    iterations: result.iterations,
    products: result.evaluations.hessianProduct,
    seconds: figure(seconds),
    "peak MB": figure(peak / 1e6),
    "peak, in points": Math.round(peak / (8 * manifold.size)),
  };
}

export default async function (): Promise<Table[]> {
  const cases: [Manifold, number][] = [
    [sphere(10_000), 1],
    [sphere(100_000), 1],
    [stiefel(250, 10), 10],
    [stiefel(1000, 10), 10],
  ];
  const rows = cases.flatMap(([manifold, p]) => [
    measure(manifold, p, "Lanczos", {}),
    measure(manifold, p, "conjugate gradients", { subsolver: conjugateGradients() }),
  ]);
  return [{ title: "Eigenvectors on manifolds, from a random start", rows }];
}
