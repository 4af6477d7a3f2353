import { formula, minimize, multistart } from "arcopt";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { distance } from "./problems.ts";

/** Minima at (±1, ±1), all with the value 0. */
const wells = ([x, y]) => (x * x - 1) ** 2 + (y * y - 1) ** 2;
const box = { lower: [-2, -2], upper: [2, 2] };
const tick = () => new Promise(setImmediate);
const corners = ({ minima }) => minima.map(({ x }) => Array.from(x, (value) => value.toFixed(3)).join()).sort();
const CORNERS = ["-1.000,-1.000", "-1.000,1.000", "1.000,-1.000", "1.000,1.000"];

describe("what is found", () => {
  test("each minimum once, with every start and call accounted for, and no claim to be global", async () => {
    let calls = 0;
    const result = await multistart((x) => [wells(x), calls++][0], box);
    expect(corners(result)).toEqual(CORNERS);
    expect(result.minima.reduce((sum, { count }) => sum + count, 0)).toBe(30);
    expect(result.evaluations.f).toBe(calls);
    expect(result.best).toMatchObject({ converged: true, x: result.minima[0].x });
    expect(result.message).toBe("Found 4 local minima from 30 of 30 starts. A lower minimum may exist elsewhere.");
  });

  test("in any units", async () => {
    const power = fc.integer({ min: -6, max: 6 }).map((exponent) => 10 ** exponent);
    const property = fc.asyncProperty(power, power, power, async (a, b, c) => {
      const limits = { lower: [-2 * a, -2 * b], upper: [2 * a, 2 * b] };
      const { minima } = await multistart(([x, y]) => c * wells([x / a, y / b]), limits);
      expect(corners({ minima: minima.map(({ x }) => ({ x: [x[0] / a, x[1] / b] })) })).toEqual(CORNERS);
    });
    await fc.assert(property, { numRuns: 8 });
  });

  test("in a box far wider than the gaps between the minima", async () => {
    expect(corners(await multistart(wells, { lower: [-1e3, -1e3], upper: [1e3, 1e3], starts: 60 }))).toEqual(CORNERS);
  });

  test("a flat minimum is listed once", async () => {
    expect((await multistart(([x, y]) => x ** 4 + y ** 4, box)).minima).toHaveLength(1);
  });

  test("with constraints, given as text, lowest first", async () => {
    const objective = formula("0.1 * x - x^2 + y^2");
    const { minima, best, evaluations } = await multistart(objective, {
      lower: -2,
      upper: 2,
      constraints: "x^2 + y^2 <= 1",
    });
    expect(minima.map(({ f }) => f.toFixed(5))).toEqual(["-1.10000", "-0.90000"]);
    expect(distance(best.x, [-1, 0])).toBeLessThan(1e-6);
    expect(evaluations.constraints).toBeGreaterThan(best.evaluations.constraints);
  });

  test("a run that does not converge gives no minimum, but may be the best", async () => {
    const starts = [[1], [-3]];
    const result = await multistart(([x]) => x ** 3 - 3 * x, { starts });
    expect(result.minima).toMatchObject([{ count: 1 }]);
    expect(result.best.status).toBe("unbounded");
    expect(result.message).toMatch(/1 of the runs did not converge/);
  });

  test("starts that head for a known minimum cost less, and are counted where they would have ended", async () => {
    const starts = Array.from({ length: 40 }, (_, k) => [1.9 * Math.sin(k + 1), 1.9 * Math.cos(2.3 * k)]);
    const alone = starts.map((start) => minimize(wells, start, box));
    const { minima, evaluations } = await multistart(wells, { ...box, starts });
    expect(evaluations.f).toBeLessThan(0.75 * alone.reduce((sum, run) => sum + run.evaluations.f, 0));
    for (const { x, count } of minima) expect(alone.filter((run) => distance(run.x, x) < 1e-3)).toHaveLength(count);
  });

  test("the seed decides the starts, of which each slice of the box gets one", async () => {
    const startsOf = async (seed) => {
      const seen = [];
      await multistart(([x]) => [NaN, seen.push(x)][0], { lower: [0], upper: [10], starts: 10, seed });
      return seen;
    };
    expect(await startsOf(1)).toEqual(await startsOf(1));
    expect(await startsOf(1)).not.toEqual(await startsOf(2));
    expect((await startsOf(1)).map(Math.floor).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  test.each([3, 8])("concurrency %i is used, kept to, and changes nothing", async (concurrency) => {
    let [calls, flying, most] = [0, 0, 0];
    const slow = async (x) => {
      most = Math.max(most, ++flying);
      for (let left = calls++ % 5; left >= 0; left--) await tick();
      flying--;
      return wells(x);
    };
    expect(await multistart(slow, { ...box, concurrency })).toEqual(await multistart(wells, box));
    expect(most).toBe(concurrency);
  });

  test("runs side by side may share a callback's array", async () => {
    const shared = new Float64Array(2);
    const gradient = (x) =>
      Object.assign(
        shared,
        x.map((value) => 4 * value * (value * value - 1)),
      );
    const objective = { f: wells, gradient };
    expect(await multistart(objective, { ...box, concurrency: 4 })).toEqual(await multistart(objective, box));
  });
});

describe("trouble and limits", () => {
  test("starts that throw or are not finite do not spoil the others", async () => {
    let calls = 0;
    const f = ([x, y]) => [calls++, x < -1.5 ? JSON.parse("") : y < -1.5 ? NaN : wells([x, y])][1];
    const result = await multistart(f, box);
    expect(corners(result)).toEqual(CORNERS);
    expect(result.failures[0].error).toBeInstanceOf(SyntaxError);
    expect(result.evaluations.f).toBe(calls);
  });

  test("if all throw, so does the search; if none is finite, best says so", async () => {
    await expect(multistart(() => JSON.parse(""), box)).rejects.toThrow(SyntaxError);
    expect(await multistart(() => NaN, box)).toMatchObject({ minima: [], best: { status: "non-finite" } });
  });

  test.each([1, 50, 333])("maxEvaluations %i holds for the whole search", async (maxEvaluations) => {
    let calls = 0;
    const result = await multistart(async (x) => [wells(x), calls++][0], { ...box, maxEvaluations, concurrency: 4 });
    expect([calls, result.evaluations.f, result.best.f]).toEqual([maxEvaluations, calls, wells(result.best.x)]);
    expect(result.message).toMatch(/ended by maxEvaluations/);
  });

  test("the signal, the clock and onProgress end the search", async () => {
    const many = { ...box, starts: 20_000 };
    expect((await multistart(wells, { ...many, signal: AbortSignal.timeout(5) })).message).toMatch(/by the signal/);
    expect(await multistart(wells, { ...box, timeLimit: 0 })).toMatchObject({ finished: 1 });
    const seen = [];
    const onProgress = async ({ finished }) => seen.push(finished) === 6 && "stop";
    expect(await multistart(wells, { ...box, onProgress })).toMatchObject({ finished: 6, total: 30 });
    expect(seen).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test.each([
    [undefined, /options of multistart/],
    [{ lower: -1, upper: 1 }, /number of variables/],
    [{ lower: [0, 0], upper: [1, Infinity] }, /finite.*variable 1/],
    [{ lower: [0, 2], upper: [1, 1] }, /lower\[1\]/],
    [{ ...box, starts: 0 }, /starts must be/],
    [{ ...box, starts: [] }, /starts must be/],
    [{ starts: [[0, 0], [0]] }, /starts\[1\]/],
    [{ ...box, start: 5 }, /Did you mean "starts"/],
    [{ ...box, seed: 0.5 }, /seed/],
    [{ ...box, concurrency: 0 }, /concurrency/],
    [{ ...box, scale: [1] }, /scale/],
  ])("bad options %#, before any call", async (options, message) => {
    await expect(multistart(() => expect.unreachable(), options)).rejects.toThrow(message);
  });
});
