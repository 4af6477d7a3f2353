// Drives every method with random scales, bounds and misbehaving callbacks.
import * as core from "@arcopt/core";
import * as qn from "@arcopt/qn";
import { jsBackend, minimize } from "arcopt";
import fc from "fast-check";
import { expect, test } from "vitest";

/** `factor · (½ uᵀAu + bᵀu + ¼ Σ u⁴)` in the variables `u = x / unit`: bounded below, often with saddles. */
function quartic({ A, b, units, factor }) {
  const n = b.length;
  const a = (i, j) => A[Math.max(i, j) * 4 + Math.min(i, j)];
  const inner = (x) => Array.from(x, (value, i) => value / units[i]);
  const row = (u, i) => u.reduce((sum, value, j) => sum + a(i, j) * value, 0);
  const slope = (u) => u.map((value, i) => row(u, i) + b[i] + value ** 3);
  const bend = (u) => u.map((value, i) => u.map((_, j) => a(i, j) + (i === j ? 3 * value * value : 0)));
  const hessian = (x) => bend(inner(x)).map((line, i) => line.map((h, j) => (factor * h) / (units[i] * units[j])));
  const pairs = b.flatMap((_, i) => b.slice(0, i + 1).map((_, j) => [i, j]));
  const callbacks = {
    f: (x) => factor * inner(x).reduce((sum, v, i, u) => sum + v * (row(u, i) / 2 + b[i] + v ** 3 / 4), 0),
    gradient: (x) => slope(inner(x)).map((g, i) => (factor * g) / units[i]),
    hessian: (x) => hessian(x).flat(),
    hessianProduct: (x, v) => hessian(x).map((line) => line.reduce((sum, h, j) => sum + h * v[j], 0)),
    sparseHessian: (x) => ({
      rows: pairs.map(([i]) => i),
      columns: pairs.map(([, j]) => j),
      values: pairs.map(([i, j]) => hessian(x)[i][j]),
    }),
  };
  return { n, callbacks, inner, slope, bend };
}

const second = ["f", "gradient", "hessian"];
const first = ["f", "gradient"];
const methods = {
  hessian: [second, {}],
  products: [[...first, "hessianProduct"], {}],
  sparse: [[...first, "sparseHessian"], {}],
  gradient: [first, {}],
  "f alone": [["f"], {}],
  "Newton first": [second, { control: core.newtonFirst(core.classicalControl()), subsolver: core.eigenSubsolver() }],
  interpolating: [second, { control: core.interpolatingControl(), subsolver: core.tridiagonalSubsolver() }],
  "trust region": [second, { control: core.trustRegionControl(), linalg: jsBackend }],
  quadratic: [second, { control: qn.quadraticControl() }],
  differences: [first, { curvature: core.finiteDifferenceHessian() }],
  sr1: [first, { curvature: qn.sr1() }],
  hybrid: [first, { curvature: qn.hybrid() }],
  "line search": [first, { strategy: qn.lineSearch({ curvature: qn.bfgs() }) }],
  lbfgs: [first, { curvature: qn.lbfgs() }],
  lsr1: [first, { curvature: qn.lsr1() }],
};

const grid = (limit, step) => fc.integer({ min: -limit, max: limit }).map((k) => k * step);
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const cases = fc.integer({ min: 1, max: 4 }).chain((n) =>
  fc.record({
    A: list(grid(6, 0.5), 16),
    b: list(fc.oneof(fc.constant(0), grid(8, 0.25)), n),
    start: list(fc.oneof(fc.constant(0), grid(10, 0.3)), n),
    units: list(
      grid(2, 1).map((e) => 10 ** e),
      n,
    ),
    factor: grid(3, 4).map((e) => 10 ** e),
    box: fc.option(list(fc.tuple(grid(4, 0.5), fc.constantFrom(0, 1, 3, Infinity)), n), { freq: 2 }),
    scaled: fc.boolean(),
    fault: fc.constantFrom("none", "none", "NaN once", "NaN from then on", "NaN gradients", "throw", "abort"),
    at: fc.integer({ min: 1, max: 30 }),
    maxEvaluations: fc.constantFrom(7, 3000, 3000),
  }),
);

function run(input, [offered, parts]) {
  const { callbacks } = quartic(input);
  const { units, fault, at, box, maxEvaluations } = input;
  const lower = box?.map(([low], i) => low * units[i]);
  const upper = box?.map(([low, width], i) => (low + width) * units[i]);
  const controller = new AbortController();
  const seen = { calls: 0, f: 0, outside: 0, accepted: [] };
  const spoil = (answer) =>
    typeof answer === "number"
      ? Number.NaN
      : answer.rows
        ? { ...answer, values: spoil(answer.values) }
        : answer.map(spoil);
  const watched = (name) => (x, v) => {
    seen.calls++;
    if (name === "f") seen.f++;
    if (box && x.some((value, i) => !(value >= lower[i] && value <= upper[i]))) seen.outside++;
    if (seen.calls === at && fault === "throw") throw controller;
    if (seen.calls === at && fault === "abort") controller.abort();
    const lasting = fault === "NaN from then on" || (fault === "NaN gradients" && name === "gradient");
    const spoilt = fault === "NaN once" ? seen.calls === at : lasting && seen.calls >= at;
    return spoilt ? spoil(callbacks[name](x, v)) : callbacks[name](x, v);
  };
  const options = { ...parts, lower, upper, maxEvaluations, maxIterations: 300, signal: controller.signal };
  const observers = [({ f }) => seen.accepted.push(f)];
  const x0 = input.start.map((value, i) => value * units[i]);
  try {
    const objective = Object.fromEntries(offered.map((name) => [name, watched(name)]));
    return {
      seen,
      lower,
      upper,
      result: minimize(objective, x0, { ...options, observers, scale: input.scaled ? units : undefined }),
    };
  } catch (thrown) {
    if (thrown !== controller) throw thrown;
    return { seen };
  }
}

test.each(Object.entries(methods))("%s keeps its limits and its promise", (_name, method) => {
  let convergedRuns = 0;
  const property = fc.property(cases, (input) => {
    const { result, seen, lower, upper } = run(input, method);
    expect(seen.outside).toBe(0);
    expect(seen.f).toBeLessThanOrEqual(input.maxEvaluations);
    if (["throw", "abort"].includes(input.fault)) expect(seen.calls).toBeLessThanOrEqual(input.at);
    if (!result) return;
    expect(run(input, method).result).toEqual(result);
    expect(result.iterations).toBeLessThanOrEqual(300);
    if (Number.isNaN(result.f)) return void expect([result.status, input.at]).toEqual(["non-finite", 1]);
    const { callbacks, inner, slope, bend } = quartic(input);
    expect(result.f).toBe(callbacks.f(result.x));
    expect(result.f).toBeLessThanOrEqual(
      Math.min(...seen.accepted) + (result.converged ? 1e-13 * Math.abs(result.f) : 0),
    );
    if (!result.converged) return;
    convergedRuns++;
    const u = inner(result.x);
    const inside = (i, g) => !((g >= 0 && result.x[i] === lower?.[i]) || (g <= 0 && result.x[i] === upper?.[i]));
    for (const [i, g] of slope(u).entries()) if (inside(i, g)) expect(Math.abs(g)).toBeLessThan(1e-4);
    const free = [...u.keys()].filter((i) => inside(i, 0));
    const reduced = Float64Array.from(free.flatMap((i) => free.map((j) => bend(u)[i][j])));
    if (free.length > 0) expect(jsBackend.eig(reduced, free.length).values[0]).toBeGreaterThan(-1e-3);
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 120) });
  expect(convergedRuns).toBeGreaterThan(20);
});
