import {
  cubic,
  denseModel,
  dot,
  eigenSubsolver,
  fillRandom,
  lanczos,
  minimize,
  multiplyDense,
  norm,
  quadratic,
  type Run,
  selectSubproblem,
  trustRegion,
} from "@arcopt/core";
import { jsBackend as linalg } from "@arcopt/linalg-js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lbfgs, limitedMemoryPreconditioner, lowRankSubsolver, lpsb, lsr1 } from "../src/index.js";

const vector = (n, entry) => Float64Array.from({ length: n }, (_, i) => entry(i));
const finish = (task) => task.next().value;
const distance = (a, b) => norm(a.map((value, i) => value - b[i]));
const times = (matrix, v) => {
  const out = new Float64Array(v.length);
  multiplyDense(matrix, v, out);
  return out;
};

function startRun(n, scale) {
  let started: Run;
  const observer = (_, run) => {
    started = run;
    return "stop";
  };
  minimize(() => 0, new Float64Array(n), { linalg, scale, observers: [observer] });
  return started;
}

function toDense({ n, multiply }) {
  const matrix = new Float64Array(n * n);
  for (let j = 0; j < n; j++)
    finish(
      multiply(
        vector(n, (i) => Number(i === j)),
        matrix.subarray(j * n, j * n + n),
      ),
    );
  return matrix;
}

/** A curvature that has learnt from random steps, each on a slightly different quadratic. */
function train(curvature, { n, steps, seed }, scale) {
  const random = fillRandom(new Float64Array(seed + (2 * steps + 1) * n)).subarray(seed);
  const run = startRun(n, scale);
  const state = run.use(curvature);
  const origin = { x: new Float64Array(n), f: 0, gradient: new Float64Array(n) };
  const pairs = [];
  for (let k = 0; k < steps; k++) {
    const s = random.slice(2 * k * n, (2 * k + 1) * n);
    const y = s.map((value, i) => value * (2 + i + random[(2 * k + 1) * n + i]));
    finish(state.learn(origin, { x: s, f: 0, gradient: y }, { accepted: true, rho: 1 }));
    pairs.push({ s, y });
  }
  return { run, pairs, model: finish(state.model(origin)), gradient: random.slice(-n) };
}

const histories = (least) =>
  fc.record({ n: fc.integer({ min: least, max: 14 }), steps: fc.integer({ min: 1, max: 7 }), seed: fc.nat(9999) });

// Entry (i, j) of each textbook update, where p = Bs and r = y − p.
const textbook = [
  [lbfgs, ({ s, y, p }, i, j) => (y[i] * y[j]) / dot(s, y) - (p[i] * p[j]) / dot(s, p)],
  [lsr1, ({ s, r }, i, j) => (r[i] * r[j]) / dot(r, s)],
  [lpsb, ({ s, r }, i, j) => (r[i] * s[j] + s[i] * r[j] - (dot(r, s) * s[i] * s[j]) / dot(s, s)) / dot(s, s)],
];

describe.each(textbook)("%o", (method, entry) => {
  it("equals the dense update of its latest pairs", () => {
    fc.assert(
      fc.property(histories(2), (history) => {
        const { n } = history;
        const { model, pairs } = train(method({ memory: 4 }), history);
        let B = vector(n * n, (k) => (k % (n + 1) === 0 ? model.compact.gamma : 0));
        for (const { s, y } of pairs.slice(-4)) {
          const p = times(B, s);
          const r = y.map((value, i) => value - p[i]);
          B = B.map((value, k) => value + entry({ s, y, p, r }, k % n, Math.floor(k / n)));
        }
        expect(distance(toDense(model), B)).toBeLessThan(1e-7 * norm(B));
      }),
    );
  });

  it("has the dense subsolver's steps, on any variables and in any scale", () => {
    const regularizers = fc.constantFrom(cubic(0.1), cubic(30), trustRegion(0.01), trustRegion(5), quadratic(1));
    fc.assert(
      fc.property(histories(1), regularizers, fc.boolean(), fc.boolean(), (history, regularizer, scaled, partial) => {
        const { n } = history;
        const scale = scaled ? vector(n, (i) => 1 + (i % 3)) : undefined;
        const { run, model, gradient } = train(method({ memory: 4 }), history, scale);
        const indices = partial ? Int32Array.from(gradient.keys()).filter((i) => i % 3 !== 1) : undefined;
        const solve = (subsolver, whole) =>
          finish(
            run
              .use(subsolver)
              .prepare(selectSubproblem(gradient, whole, { indices, scale: run.scale }))
              .solve(regularizer),
          );
        const exact = solve(eigenSubsolver(), denseModel(toDense(model), n));
        const found = solve(lowRankSubsolver(), model);
        if (!exact) return found === undefined;
        expect(distance(found.step, exact.step)).toBeLessThan(1e-6 * exact.norm);
        expect(found.reduction / exact.reduction).toBeCloseTo(1, 6);
      }),
    );
  });

  it.each([1, 1e-100, 1e100])("minimizes Rosenbrock valleys times %d", (factor) => {
    const result = minimize(valleys(factor), start, { linalg, curvature: method() });
    expect(result.converged).toBe(true);
    for (const value of result.x) expect(value).toBeCloseTo(1, 5);
  });

  it("leaves a saddle", () => {
    const f = ([x, y]) => x * x + (y * y - 1) ** 2;
    const gradient = ([x, y]) => [2 * x, 4 * y * (y * y - 1)];
    expect(Math.abs(minimize({ f, gradient }, [1, 0], { linalg, curvature: method() }).x[1])).toBeCloseTo(1, 6);
  });

  it("takes the gradient at rejected steps only when asked to", () => {
    for (const learnFromRejected of [false, true]) {
      const options = {
        linalg,
        curvature: method({ learnFromRejected }),
        maxIterations: 20,
        gradientTolerance: 0,
        trace: true,
      };
      const { trace, evaluations } = minimize(valleys(1), start, options);
      const accepted = trace.filter((row) => row.accepted).length;
      expect(accepted).toBeLessThan(trace.length);
      expect(evaluations.gradient).toBe(learnFromRejected ? trace.length : accepted);
    }
  });
});

const start = vector(10, (i) => (i % 2 ? 1 : -1.2) + 0.1 * Math.sin(i));

function valleys(factor) {
  const residual = (x, i) => x[i | 1] - x[i & ~1] ** 2;
  return {
    f: (x) => factor * x.reduce((sum, value, i) => sum + (i % 2 ? 100 * residual(x, i) ** 2 : (1 - value) ** 2), 0),
    gradient: (x) =>
      x.map((value, i) => factor * (i % 2 ? 200 * residual(x, i) : -400 * value * residual(x, i) - 2 * (1 - value))),
  };
}

it("lbfgs stays positive definite across negative curvature", () => {
  const state = startRun(2).use(lbfgs());
  const origin = { x: new Float64Array(2), gradient: new Float64Array(2) };
  const learn = (x, gradient) => finish(state.learn(origin, { x, gradient }, { accepted: true }));
  learn([1, 0], [2, 1]);
  learn([0, 1], [1, -3]);
  expect(linalg.eig(toDense(finish(state.model(origin))), 2).values[0]).toBeGreaterThan(0);
});

it("refuses bad options", () => {
  expect(() => lbfgs({ memory: 0 })).toThrow(RangeError);
  expect(() => lsr1({ memory: Infinity })).toThrow(/memory/);
  expect(() => limitedMemoryPreconditioner({ memroy: 3 })).toThrow(/"memory"/);
});

describe("limitedMemoryPreconditioner", () => {
  it.each([undefined, [1, 2, 3, 4, 5]])(
    "inverts the L-BFGS matrix, up to its multiple of the identity (%#)",
    (scale) => {
      const { run, pairs, model, gradient } = train(lbfgs({ memory: 2 }), { n: 5, steps: 3, seed: 1 }, scale);
      const subproblem = selectSubproblem(gradient, model, { scale: run.scale });
      const state = run.use(limitedMemoryPreconditioner({ memory: 2 }));
      run.point.gradient.fill(0);
      let inverse = finish(state.prepare(subproblem));
      for (const { s, y } of pairs) {
        run.point = { x: run.point.x.map((x, i) => x + s[i]), gradient: run.point.gradient.map((g, i) => g + y[i]) };
        inverse = finish(state.prepare(subproblem));
      }
      const out = new Float64Array(5);
      finish(inverse(times(toDense(subproblem.model), gradient), out));
      for (const [i, value] of gradient.entries())
        expect(out[i] / subproblem.model.compact.gamma).toBeCloseTo(value, 9);
    },
  );

  it("serves a whole run", () => {
    const subsolver = lanczos({ preconditioner: limitedMemoryPreconditioner() });
    const result = minimize(
      { ...valleys(1) },
      vector(120, (i) => start[i % 10]),
      { linalg, subsolver },
    );
    expect(result.converged).toBe(true);
    expect(result.f).toBeLessThan(1e-10);
  });
});
