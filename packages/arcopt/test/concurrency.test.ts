import { exactHessian, Halt, regularized } from "@arcopt/core";
import { createSolver, formula, minimize, minimizeAsync } from "arcopt";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rosenbrock } from "./problems.ts";

const chain = (x) => x.reduce((sum, v, i) => sum + Math.cosh(v - 1) + (i > 0 ? (v - x[i - 1] ** 2) ** 2 : 0), 0);
const zeros = (n) => new Array(n).fill(0);
const tick = () => new Promise(setImmediate);
const ball = { values: (x) => x.reduce((sum, v) => sum + v * v, 0), upper: 1 };

/** Makes callbacks that wait for `turns()` turns of the event loop, and only then read their `x`. */
function laboratory(turns = () => 1) {
  const seen = { calls: 0, flying: 0, most: 0, rounds: 0 };
  const slow = (callback) => async (x) => {
    const call = ++seen.calls;
    seen.most = Math.max(seen.most, ++seen.flying);
    try {
      for (let left = turns(call); left > 0; left--) await tick();
      return callback(x, call);
    } finally {
      seen.flying--;
    }
  };
  return { seen, slow };
}

/** Answers all calls in flight at once, and counts how often it had to. */
async function roundsOf(solve) {
  const waiting = [];
  let [rounds, ended] = [0, false];
  const slow = (callback) => (x) => new Promise((resolve) => waiting.push(() => resolve(callback(x))));
  const run = solve(slow).finally(() => (ended = true));
  for (await tick(); !ended; await tick(), rounds++) for (const answer of waiting.splice(0)) answer();
  expect((await run).status).toBe("converged");
  return rounds;
}

describe("concurrency", () => {
  test("16 calls at a time take at most a fifth of the rounds for 16 variables", async () => {
    const rounds = (concurrency) => roundsOf((slow) => minimizeAsync(slow(chain), zeros(16), { concurrency }));
    expect(await rounds(16)).toBeLessThanOrEqual((await rounds(1)) / 5);
  });

  test("the differences of a constraint overlap too", async () => {
    const objective = formula("(a - 1)^2 + (b - 2)^2 + (c - 3)^2 + (d - 4)^2 + (p - 5)^2 + (q - 6)^2");
    const rounds = (concurrency) =>
      roundsOf((slow) =>
        minimizeAsync(objective, zeros(6), { concurrency, constraints: { ...ball, values: slow(ball.values) } }),
      );
    expect(await rounds(6)).toBeLessThan((await rounds(1)) / 2);
  });

  test("the run is that of minimize, in whatever order the answers come", async () => {
    const delays = fc.array(fc.nat(3), { minLength: 3, maxLength: 11 });
    const limits = fc.constantFrom({}, { upper: 0.5 }, { constraints: [ball, { values: ([x]) => [x], upper: 0.2 }] });
    const property = fc.asyncProperty(
      fc.integer({ min: 2, max: 9 }),
      delays,
      limits,
      async (concurrency, turns, given) => {
        const { seen, slow } = laboratory((call) => turns[call % turns.length]);
        const constraints = given.constraints?.map((each) => ({ ...each, values: slow(each.values) }));
        const result = await minimizeAsync(slow(chain), zeros(4), { ...given, constraints, concurrency });
        expect(result).toEqual(minimize(chain, zeros(4), given));
        expect(seen.most).toBeLessThanOrEqual(concurrency);
        expect(seen.calls).toBe(result.evaluations.f + (result.evaluations.constraints ?? 0));
      },
    );
    await fc.assert(property, { numRuns: 20 });
  });

  test("callbacks may return the same array every time", async () => {
    const buffer = new Float64Array(1);
    const values = (x) => buffer.fill(ball.values(x));
    const expected = minimize(chain, zeros(3), { constraints: ball });
    for (const variant of [values, async (x) => values(x)]) {
      const constraints = { ...ball, values: variant };
      expect(await minimizeAsync(chain, zeros(3), { constraints, concurrency: 3 })).toEqual(expected);
    }
  });

  test("maxEvaluations holds exactly, even within a batch", async () => {
    for (let maxEvaluations = 1; maxEvaluations < 30; maxEvaluations++) {
      const { seen, slow } = laboratory();
      const result = await minimizeAsync(slow(chain), zeros(7), { maxEvaluations, concurrency: 4 });
      expect(result).toEqual(minimize(chain, zeros(7), { maxEvaluations }));
      expect(seen.calls).toBe(maxEvaluations);
    }
  });

  test("of two tasks that end the run, the first in order does, although it takes longer", async () => {
    const start = ({ evaluator, point }) => ({
      iterate: () =>
        evaluator.together(3, function* (k) {
          for (let left = 3 - k; left > 0; left--) yield* evaluator.together(2, () => evaluator.value(point.x));
          if (k > 0) throw new Halt({ status: "stopped", reason: `task ${k}`, message: "" });
        }),
    });
    const detectors = [
      { name: "switch", start: () => ({ observe: () => ({ reason: "", strategy: { name: "halting", start } }) }) },
    ];
    const strategy = regularized({ curvature: exactHessian() });
    const result = await minimizeAsync(rosenbrock, [-1.2, 1], { strategy, detectors, concurrency: 8 });
    expect(result.reason).toBe("task 1");
  });

  test("minimize says where the option belongs", () => {
    expect(() => minimize(chain, [0], { concurrency: 2 })).toThrow(/minimizeAsync/);
  });

  test.each([0, 1.5, "4", null])("concurrency %s is refused", async (concurrency) => {
    await expect(minimizeAsync(chain, [0], { concurrency })).rejects.toThrow(/concurrency must be/);
    expect(() => createSolver([0], { concurrency })).toThrow(/concurrency must be/);
  });
});

describe("a run that ends early", () => {
  test.each([{}, { constraints: ball }])("rejects with the callback's error and the best point (%#)", async (given) => {
    for (const failing of [1, 3, 24, 37]) {
      const error = new Error("The simulation crashed.");
      let callsAtFailure: number | undefined;
      const { seen, slow } = laboratory((call) => (call === failing ? 1 : 3));
      const f = slow((x, call) => {
        if (call < failing) return chain(x);
        callsAtFailure ??= seen.calls;
        throw call === failing ? error : new Error("So did a later one.");
      });
      await expect(minimizeAsync(f, zeros(9), { ...given, concurrency: 3 })).rejects.toBe(error);
      expect([seen.flying, seen.calls, error.result.evaluations.f]).toEqual([0, callsAtFailure, callsAtFailure]);
      if (failing > 1) expect(error.result.f).toBe(chain(error.result.x));
      if (failing > 30 && !given.constraints) expect(error.result.f).toBeLessThan(chain(zeros(9)));
    }
  });

  test("leaves alone an error that cannot take the result", async () => {
    for (const error of ["text", undefined, Object.freeze(new Error("frozen")), { result: 404 }]) {
      await expect(minimizeAsync(() => Promise.reject(error), [0])).rejects.toBe(error);
      expect(error?.result?.x).toBeUndefined();
    }
  });

  test.each([false, true])("starts no call after an abort (calls in flight reject: %s)", async (rejecting) => {
    const controller = new AbortController();
    const { signal } = controller;
    let callsAtAbort = 0;
    const { seen, slow } = laboratory();
    const f = slow((x, call) => {
      if (call === 3) [callsAtAbort] = [seen.calls, controller.abort()];
      if (rejecting) signal.throwIfAborted();
      return chain(x);
    });
    const result = await minimizeAsync(f, zeros(12), { concurrency: 3, signal });
    expect(result).toMatchObject({ status: "stopped", reason: "signal", f: chain(result.x) });
    expect([seen.flying, seen.calls, result.evaluations.f]).toEqual([0, callsAtAbort, callsAtAbort]);
  });

  test.each([{}, { constraints: [ball, ball] }])("evaluates the start under an aborted signal (%#)", async (given) => {
    const options = { ...given, signal: AbortSignal.abort() };
    const { f, status } = await minimizeAsync(chain, [0, 0], { ...options, concurrency: 2 });
    expect(minimize(chain, [0, 0], options)).toMatchObject({ f, status });
  });

  test("notices a timeout although no callback waits", async () => {
    const busy = async (x) => {
      for (const end = performance.now() + 1; performance.now() < end; );
      return chain(x);
    };
    expect((await minimizeAsync(busy, zeros(30), { signal: AbortSignal.timeout(5) })).reason).toBe("signal");
  });

  test("notices a timeout in a series of short runs", async () => {
    const signal = AbortSignal.timeout(5);
    for (let k = 0; k < 50_000 && !signal.aborted; k++) await minimizeAsync(chain, [0], { signal, maxIterations: 0 });
    expect(signal.aborted).toBe(true);
  });

  test("obeys an async onIteration, and passes its failure on", async () => {
    const stop = ({ iteration }) => iteration === 3 && "stop";
    const onIteration = (record) => tick().then(() => stop(record));
    expect(await minimizeAsync(rosenbrock, [-1.2, 1], { onIteration })).toEqual(
      minimize(rosenbrock, [-1.2, 1], { onIteration: stop }),
    );
    const failing = { onIteration: () => Promise.reject(new Error("The disk is full.")) };
    await expect(minimizeAsync(rosenbrock, [-1.2, 1], failing)).rejects.toMatchObject({ result: { iterations: 1 } });
  });
});

describe("createSolver", () => {
  test.each([{}, { constraints: ball }])("hands out batches, which mix with single answers (%#)", (given) => {
    const solver = createSolver(zeros(7), { ...given, concurrency: 4 });
    const sizes = [];
    for (let batch = solver.askAll(); batch.length > 0; batch = solver.askAll()) {
      expect(solver.ask()).toBe(batch[0]);
      if (sizes.push(batch.length) % 3 === 0) solver.tell(chain(batch[0].x));
      else solver.tellAll(batch.map(({ x }) => chain(x)));
    }
    expect(Math.max(...sizes)).toBe(4);
    expect(solver.result).toEqual(minimize(chain, zeros(7), given));
    expect(() => solver.tellAll([])).toThrow(/ended/);
  });

  test("refuses the wrong number of answers, and can go on", () => {
    const solver = createSolver([0, 0], { concurrency: 2, noise: 0 });
    expect(() => solver.tellAll([1, 2])).toThrow(/length 1.*length 2/);
    solver.tellAll([chain([0, 0])]);
    expect(solver.askAll()).toHaveLength(2);
  });
});

test("a message calls the variables by the objective's names", async () => {
  const objective = formula("(level - 1)^2 + exp(-rate)");
  for (const { message } of [minimize(objective, [0, 0]), await minimizeAsync(objective, [0, 0])]) {
    expect(message).toMatch(/\brate\b/);
    expect(message).not.toMatch(/x\[/);
  }
});
