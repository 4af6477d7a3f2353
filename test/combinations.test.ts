// Every combination of the parts that we ship either solves a small problem, or is refused before the first call.
import { box, polyhedron } from "@arcopt/bounds";
import * as core from "@arcopt/core";
import { wasmBackend } from "@arcopt/linalg-wasm";
import * as qn from "@arcopt/qn";
import * as sparse from "@arcopt/sparse";
import { minimize, minimizeOn, sphere } from "arcopt";
import { describe, expect, test } from "vitest";

const pattern = { rows: [0, 1, 1, 2, 2, 2], columns: [0, 0, 1, 0, 1, 2] };

const curvatures = {
  exactHessian: core.exactHessian(),
  exactProducts: core.exactProducts(),
  finiteDifferenceHessian: core.finiteDifferenceHessian(),
  finiteDifferenceProducts: core.finiteDifferenceProducts(),
  exactSparseHessian: sparse.exactSparseHessian(),
  sparseDifferenceHessian: sparse.sparseDifferenceHessian({ pattern }),
  adaptiveSecant: qn.adaptiveSecant(),
  bfgs: qn.bfgs(),
  dampedBfgs: qn.dampedBfgs(),
  sr1: qn.sr1(),
  psb: qn.psb(),
  hybrid: qn.hybrid(),
  lbfgs: qn.lbfgs(),
  lsr1: qn.lsr1(),
  lpsb: qn.lpsb(),
};
const subsolvers = {
  "its own": undefined,
  automatic: core.automaticSubsolver(),
  cholesky: core.choleskySubsolver(),
  eigen: core.eigenSubsolver(),
  tridiagonal: core.tridiagonalSubsolver(),
  lanczos: core.lanczos(),
  lowRank: qn.lowRankSubsolver(),
  sparseCholesky: sparse.sparseCholesky(),
  sparse: sparse.sparseSubsolver(),
};
const controls = {
  adaptive: core.adaptiveControl(),
  classical: core.classicalControl(),
  interpolating: core.interpolatingControl(),
  fitted: core.fittedControl(),
  trustRegion: core.trustRegionControl(),
  newtonFirst: core.newtonFirst(core.classicalControl()),
  secant: qn.secantControl(),
  quadratic: qn.quadraticControl(),
};

/** `Σ φ(xᵢ)` with every kind of derivative, from `φ` and its two derivatives. */
function separable(value, slope, bend) {
  return {
    f: (x) => x.reduce((sum, entry) => sum + value(entry), 0),
    gradient: (x) => x.map(slope),
    hessian: (x) => [...x].map((entry, i) => [0, 1, 2].map((j) => (i === j ? bend(entry) : 0))),
    sparseHessian: (x) => ({ rows: [0, 1, 2], columns: [0, 1, 2], values: x.map(bend) }),
    hessianProduct: (x, v) => x.map((entry, i) => bend(entry) * v[i]),
  };
}
const bowl = separable(
  (t) => (t - 5) ** 2,
  (t) => 2 * (t - 5),
  () => 2,
);
const wells = separable(
  (t) => (t * t - 1) ** 2,
  (t) => 4 * t * (t * t - 1),
  (t) => 12 * t * t - 4,
);

const inDomain = (domain) => (objective, x0, parts) =>
  core.minimize(objective, x0, { ...parts, domain, linalg: wasmBackend });
const onSphere = ({ f, gradient, hessian, hessianProduct }, x0, parts) =>
  minimizeOn(sphere(3), { f, gradient, hessian, hessianProduct }, x0, parts);

// Each row has a way to solve, an objective, a start, and the least value.
const problems = {
  "a bowl": [inDomain(), bowl, [0, 0, 0], 0],
  "wells, from near a maximum": [inDomain(), wells, [0.1, 0, -0.3], 0],
  "a bowl in a box": [inDomain(box({ upper: [2, 9, 4] })), bowl, [0, 0, 0], 10],
  "wells in a box": [inDomain(box({ lower: [-0.5, -2, -2], upper: [0.5, 2, 2] })), wells, [0.1, 0, -0.3], 0.5625],
  "a bowl on a simplex": [
    inDomain(polyhedron({ lower: 0, equality: { A: [[1, 2, 7]], b: [5] } })),
    bowl,
    [0, 0, 5 / 7],
    45,
  ],
  "a bowl on a sphere": [onSphere, bowl, [1, 0, 0], 76 - 10 * Math.sqrt(3)],
};

/** What went wrong, if anything did. A refusal is no fault if it comes before the first call. */
function fault([solve, objective, x0, least], parts) {
  let calls = 0;
  const counted = { ...objective, f: (x) => (++calls ? objective.f(x) : 0) };
  try {
    const { status, f } = solve(counted, x0, { ...parts, gradientTolerance: 1e-6, maxIterations: 300 });
    return status === "converged" && Math.abs(f - least) < 1e-6 ? undefined : `${status} at ${f}`;
  } catch (error) {
    return calls === 0 && /needs|cannot/.test(error.message) ? undefined : error.message;
  }
}

describe.each(Object.entries(problems))("%s", (_, problem) => {
  test.each(Object.entries(curvatures))("with %s", (_, curvature) => {
    const faults = Object.entries(subsolvers).flatMap(([first, subsolver]) =>
      Object.entries(controls).flatMap(([second, control]) => {
        const found = fault(problem, { curvature, subsolver, control });
        return found ? `${first}, ${second}: ${found}` : [];
      }),
    );
    expect(faults.join("\n")).toBe("");
  });
});

test("a trust region grows after perfect steps that a quasi-Newton subsolver cut to its radius", () => {
  const { f, gradient } = bowl;
  const { trace } = minimize({ f, gradient }, [0, 0], { control: core.trustRegionControl(), trace: true });
  expect(trace.slice(1, 3).map(({ weight }) => weight)).toEqual([2, 4]);
});
