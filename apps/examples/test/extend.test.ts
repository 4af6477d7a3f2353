import { conformanceChecks } from "@arcopt/core/testing";
import { quasiNewton } from "@arcopt/qn";
import { checkDerivativesOn, minimize, minimizeOn } from "arcopt";
import { describe, expect, test } from "vitest";
// Node starts a worker from JavaScript, so this one example is tested as built.
import { fitAcrossThreads } from "../dist/extend/threads.js";
import { jacobiBackend } from "../src/extend/backend.js";
import { manyRejections } from "../src/extend/detector.js";
import { ellipsoid } from "../src/extend/manifold.js";
import { dfpUpdate } from "../src/extend/update.js";

const rosenbrock = {
  f: ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2,
  gradient: ([x, y]) => [-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)],
  hessian: ([x, y]) => [1200 * x * x - 400 * y + 2, -400 * x, -400 * x, 200],
};

function expectMinimum(result, x) {
  expect(result.status).toBe("converged");
  expect([...result.x]).toEqual(x.map((value) => expect.closeTo(value, 5)));
}

describe("a backend", () => {
  for (const { name, run } of conformanceChecks(jacobiBackend)) test(name, run);

  test("serves the solver", () => {
    const result = minimize(rosenbrock, [-1.2, 1], { linalg: jacobiBackend });
    expectMinimum(result, [1, 1]);
    expect(result.backend).toBe("jacobi");
  });
});

test("a detector switches to a trust region at its rejection, in each run anew", () => {
  const detectors = [manyRejections(1)];
  for (let round = 0; round < 2; round++) {
    const result = minimize(rosenbrock, [-12, 10], { detectors, trace: true });
    expectMinimum(result, [1, 1]);
    const { iteration } = result.trace.slice(1).find(({ accepted }) => !accepted);
    expect(result.diagnostics.switches).toMatchObject([{ detector: "many-rejections", iteration }]);
    expect(result.trace[iteration + 1].kind).toBe("trust-region");
  }
});

describe("a quasi-Newton update", () => {
  test("fits the step", () => {
    const matrix = Float64Array.of(1, 0, 0, 1);
    const [s, y] = [Float64Array.of(1, 0), Float64Array.of(2, 1)];
    expect(dfpUpdate.apply(matrix, { s, y, Bs: s, work: new Float64Array(2) })).toBe("updated");
    expect([...matrix]).toEqual([2, 1, 1, 1.75]);
  });

  test("serves the solver", () => {
    const objective = {
      f: ([x, y]) => Math.exp(x) - 2 * x + (x - y) ** 2,
      gradient: ([x, y]) => [Math.exp(x) - 2 + 2 * (x - y), 2 * (y - x)],
    };
    const result = minimize(objective, [2, -1], { curvature: quasiNewton({ update: dfpUpdate }) });
    expectMinimum(result, [Math.LN2, Math.LN2]);
    expect(result.diagnostics.counters.updates).toBeGreaterThan(0);
  });
});

test("a manifold has consistent derivatives, and the known lowest point", () => {
  const surface = ellipsoid([2, 3, 6]);
  const height = { f: ([x, y, z]) => x + y + z, gradient: () => [1, 1, 1], hessianProduct: () => [0, 0, 0] };
  expect(checkDerivativesOn(surface, height)).toMatchObject({ ok: true });
  // By Lagrange's condition, xᵢ = −axesᵢ² / ‖axes‖.
  expectMinimum(minimizeOn(surface, height), [-4 / 7, -9 / 7, -36 / 7]);
});

test("an objective is summed across worker threads", async () => {
  // With one coefficient for each group, the estimates are the groups' log odds.
  const group = (features, yes, no) =>
    Array.from({ length: yes + no }, (_, i) => ({ features, label: i < yes ? 1 : -1 }));
  const result = await fitAcrossThreads([...group([1, 0], 30, 10), ...group([0, 1], 7, 35)], 3);
  expectMinimum(result, [Math.log(3), -Math.log(5)]);
});
