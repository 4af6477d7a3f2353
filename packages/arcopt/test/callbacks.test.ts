import { checkDerivatives, createSolver, jsBackend, logger, minimize, minimizeAsync, wasmBackend } from "arcopt";
import { describe, expect, test } from "vitest";
import { distance, kinds, rosenbrock, univariate } from "./problems.ts";

const start = [-1.2, 1];
const reference = minimize(rosenbrock, start);

describe("the same run", () => {
  test("from callbacks that reuse a buffer, fill out, or write into x", () => {
    const [g, H] = [new Float64Array(2), new Float64Array(4)];
    const into = (out, values) => {
      out.set(values.flat());
      return out;
    };
    const spoiling = (callback) => (x) => [callback(x), x.fill(99)][0];
    for (const variant of [
      { gradient: (x) => into(g, rosenbrock.gradient(x)), hessian: (x) => into(H, rosenbrock.hessian(x)) },
      {
        gradient: (x, out) => void into(out, rosenbrock.gradient(x)),
        hessian: (x, out) => void into(out, rosenbrock.hessian(x)),
      },
      { hessian: (x) => ({ to1DArray: () => rosenbrock.hessian(x).flat() }), unknownMember: 3 },
      Object.fromEntries(Object.entries(rosenbrock).map(([name, callback]) => [name, spoiling(callback)])),
    ]) {
      expect(minimize({ ...rosenbrock, ...variant }, start)).toEqual(reference);
    }
    expect(start).toEqual([-1.2, 1]);
  });

  test.each(Object.entries(kinds))("from every driver, with %s", async (_kind, offer) => {
    const objective = offer(rosenbrock);
    const expected = minimize(objective, start);
    const promising = Object.entries(objective).map(([name, callback]) => [name, async (...args) => callback(...args)]);
    expect(await minimizeAsync(Object.fromEntries(promising), start)).toEqual(expected);
    const solver = createSolver(start, { derivatives: Object.keys(objective) });
    for (let request = solver.ask(); request; request = solver.ask())
      solver.tell(objective[request.kind](request.x, request.v));
    expect(solver.result).toEqual(expected);
    expect(() => solver.tell(1)).toThrow(/ended/);
  });

  test("when a callback runs a larger solve on the same backend", () => {
    let n = 100;
    const bowl = {
      f: (x) => x.reduce((sum, v) => sum + (v - 1) ** 2, 0),
      gradient: (x) => x.map((v) => 2 * (v - 1)),
      hessian(x, out) {
        for (const i of x.keys()) out[i * x.length + i] = 2;
      },
    };
    const f = (x) => {
      n += 20;
      expect(minimize(bowl, new Float64Array(n), { linalg: wasmBackend }).f).toBeLessThan(1e-12);
      return rosenbrock.f(x);
    };
    expect(minimize({ ...rosenbrock, f }, start, { linalg: wasmBackend })).toEqual(reference);
  });

  test("after 10,000 solves, some ended by an exception, in no more memory", () => {
    const failing = { ...rosenbrock, gradient: (x) => (x[0] > 0 ? JSON.parse("") : rosenbrock.gradient(x)) };
    const solveMany = (count) => {
      for (let k = 0; k < count; k++) {
        if (k % 10 === 0) expect(() => minimize(failing, start)).toThrow(SyntaxError);
        else minimize(rosenbrock, start, { maxIterations: 3 });
      }
      // WebAssembly memory is the external memory that is not an ordinary buffer.
      const { external, arrayBuffers } = process.memoryUsage();
      return external - arrayBuffers;
    };
    const before = solveMany(100);
    expect(solveMany(10_000) - before).toBeLessThan(200_000);
    expect(minimize(rosenbrock, start)).toEqual(reference);
  });

  test("on both backends, to rounding", () => {
    const result = minimize(rosenbrock, start, { linalg: jsBackend });
    expect([result.backend, reference.backend, result.iterations]).toEqual(["js", "wasm", reference.iterations]);
    expect(distance(result.x, reference.x)).toBeLessThan(1e-10);
  });
});

describe("errors name their cause", () => {
  test.each([
    [{ gradient: () => [1, 2, 3] }, RangeError, /gradient.*2 numbers.*length 3/],
    [{ gradient: () => [1, "2"] }, TypeError, /gradient/],
    [{ gradient: (x) => void x }, TypeError, /gradient returned nothing/],
    [{ hessian: () => [[1, 0], [0]] }, RangeError, /hessian.*row 1/],
    [
      {
        hessian: () => [
          [2, 0],
          [1, 2],
        ],
      },
      RangeError,
      /hessian.*symmetric/,
    ],
    [{ f: () => "1" }, TypeError, /f must give a number/],
    [{ f: async () => 1 }, TypeError, /f.*minimizeAsync/],
    [{ gradient: async () => [1, 1] }, TypeError, /gradient.*minimizeAsync/],
    [{ f: undefined }, TypeError, /objective\.f/],
    [{ hessian: 3 }, TypeError, /objective\.hessian/],
  ])("callback %#", (change, Kind, message) => {
    expect(() => minimize({ ...rosenbrock, ...change }, start)).toThrow(Kind);
    expect(() => minimize({ ...rosenbrock, ...change }, start)).toThrow(message);
  });

  test.each([
    [[], {}, RangeError, /x0/],
    [[1, Number.NaN], {}, RangeError, /x0\[1\]/],
    ["12", {}, TypeError, /x0/],
    [start, { maxIteration: 5 }, TypeError, /maxIteration.*Did you mean "maxIterations"/],
    [start, { tolerance: 5 }, TypeError, /Did you mean "gradientTolerance"/],
    [start, { maxIterations: 1.5 }, RangeError, /maxIterations/],
    [start, { maxEvaluations: 0 }, RangeError, /maxEvaluations/],
    [start, { gradientTolerance: "1e-5" }, TypeError, /gradientTolerance/],
    [start, { timeLimit: Number.NaN }, RangeError, /timeLimit/],
    [start, { scale: [1, 0] }, RangeError, /scale\[1\]/],
    [start, { linalg: {} }, TypeError, /linalg/],
    [start, { trace: null }, TypeError, /trace/],
    [start, null, TypeError, /options/],
  ])("argument %#, before any evaluation", (x0, options, Kind, message) => {
    const untouched = { f: () => expect.unreachable() };
    expect(() => minimize(untouched, x0, options)).toThrow(Kind);
    expect(() => minimize(untouched, x0, options)).toThrow(message);
  });

  test("a dense problem past the limit is refused at once", () => {
    const objective = { f: () => expect.unreachable(), gradient: () => [], hessian: () => [] };
    expect(() => minimize(objective, new Float64Array(100_000))).toThrow(/5000.*hessianProduct or sparseHessian/);
  });

  test("NaN at the start, or from a derivative later, is a status", () => {
    expect(minimize(() => Number.NaN, start)).toMatchObject({ status: "non-finite", reason: "f", converged: false });
    for (const [name, offer] of [
      ["gradient", kinds.hessian],
      ["gradient", kinds.gradient],
      ["hessian", kinds.hessian],
      ["hessianProduct", kinds.product],
    ]) {
      const objective = offer(rosenbrock);
      let calls = 0;
      const failing = (...args) =>
        objective[name](...args)
          .flat()
          .map((v) => (++calls > 12 ? Number.NaN : v));
      const result = minimize({ ...objective, [name]: failing }, start);
      expect([result.status, result.f]).toEqual(["non-finite", rosenbrock.f(result.x)]);
      expect(result.message).toMatch(new RegExp(`^${name} `));
    }
  });
});

describe("limits", () => {
  test.each(Object.entries(kinds))("maxEvaluations holds with %s", (_kind, offer) => {
    for (let cap = 1; cap < 20; cap++) {
      let calls = 0;
      const f = (x) => [rosenbrock.f(x), calls++][0];
      const result = minimize(offer({ ...rosenbrock, f }), start, { maxEvaluations: cap });
      expect([result.status, result.f, result.evaluations.f, calls]).toEqual([
        "max-evaluations",
        rosenbrock.f(result.x),
        cap,
        cap,
      ]);
    }
  });

  test("iterations, time, the signal and onIteration end a run", () => {
    const ends = (options) => minimize(rosenbrock, start, options);
    expect(ends({ maxIterations: 0 })).toMatchObject({
      status: "max-iterations",
      iterations: 0,
      f: rosenbrock.f(start),
    });
    expect(ends({ maxIterations: reference.iterations }).status).toBe("converged");
    expect(ends({ timeLimit: 0 })).toMatchObject({ status: "time-limit", f: rosenbrock.f(start) });
    expect(ends({ signal: AbortSignal.abort() })).toMatchObject({ status: "stopped", iterations: 0 });
    expect(ends({ onIteration: ({ iteration }) => iteration === 3 && "stop" })).toMatchObject({
      status: "stopped",
      iterations: 3,
    });
    expect(ends({ maxIterations: undefined, trace: undefined })).toEqual(reference);
  });

  test("the trace and the log have the start and every iteration", () => {
    const lines = [];
    const { trace, iterations } = minimize(rosenbrock, start, {
      trace: true,
      observers: [logger({ write: (line) => lines.push(line) })],
    });
    expect([trace.length, lines.length]).toEqual([iterations + 1, iterations + 2]);
    for (const { x, f, trial, trialF } of trace) expect([f, trialF]).toEqual([rosenbrock.f(x), rosenbrock.f(trial)]);
  });
});

describe("checkDerivatives", () => {
  test("passes right derivatives at any scale", () => {
    for (const x of [start, [1, 1], [0, 0], [1e4, -1e-7]]) {
      for (const offer of [kinds.hessian, kinds.product])
        expect(checkDerivatives(offer(rosenbrock), x).message).toMatch(/agree/);
    }
    const log = univariate(
      Math.log,
      (x) => 1 / x,
      (x) => -1 / x ** 2,
    );
    for (const x of [1e-12, 1e-6, 1e12]) expect(checkDerivatives(log, [x]).message).toMatch(/agree/);
  });

  test("names the worst entry", () => {
    const gradient = (x) => rosenbrock.gradient(x).map((g, i) => g * (i ? 1.1 : 1.001));
    expect(checkDerivatives({ ...rosenbrock, gradient }, start)).toEqual({
      ok: false,
      message: expect.stringMatching(/^gradient\[1\]/),
    });
    const hessian = (x) => [rosenbrock.hessian(x)[0], [-400 * x[0], 201]];
    expect(checkDerivatives({ ...rosenbrock, hessian }, start).message).toMatch(/^hessian\[1\]\[1\] is 201/);
    expect(checkDerivatives(kinds.product({ ...rosenbrock, hessian }), start).message).toMatch(/^hessianProduct/);
    expect(checkDerivatives({ ...rosenbrock, gradient: () => [Number.NaN, 0] }, start).ok).toBe(false);
    expect(checkDerivatives({ f: ([x]) => 1e6 + x * x, gradient: ([x]) => [2.1 * x] }, [1]).ok).toBe(false);
    expect(checkDerivatives({ f: ([x]) => 1e-12 * x * x, gradient: ([x]) => [3e-12 * x] }, [1]).ok).toBe(false);
  });
});
