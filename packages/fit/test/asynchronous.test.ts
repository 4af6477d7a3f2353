import { expect, test } from "vitest";
import {
  fit,
  fitAsync,
  leastSquares,
  leastSquaresAsync,
  maximumLikelihood,
  maximumLikelihoodAsync,
} from "../src/index.js";
import { line, oxygen, sample, scatter } from "./samples.js";

const curve = ({ x }, { a, b }) => a * (1 - Math.exp(-b * x));
const residuals = (p) => oxygen.data.x.map((x, i) => curve({ x }, p) - oxygen.data.y[i]);
const logLikelihood = (p) => -residuals(p).reduce((sum, r) => sum + r * r, 0);
const { start } = oxygen;

/** Makes a function answer late and out of turn, and counts its calls. */
function delayed(compute) {
  const calls = { made: 0, inFlight: 0, most: 0 };
  const call = async (...given) => {
    calls.most = Math.max(calls.most, ++calls.inFlight);
    for (let turns = ++calls.made % 5; turns >= 0; turns--) await null;
    calls.inFlight--;
    return compute(...given);
  };
  return { call, calls };
}

test.each([
  ["model", fit, fitAsync, curve, oxygen],
  ["residuals", leastSquares, leastSquaresAsync, residuals, { start }],
  ["logLikelihood", maximumLikelihood, maximumLikelihoodAsync, logLikelihood, { start }],
])(
  "a %s that gives promises gets the same result, with calls that overlap",
  async (option, now, later, compute, rest) => {
    const { call, calls } = delayed(compute);
    const expected = now({ ...rest, [option]: compute });
    const result = await later({ ...rest, [option]: call, concurrency: 2 });
    expect({ ...result }).toEqual({ ...expected });
    expect(calls.most).toBe(2);
    expect(await result.profileIntervals()).toEqual(expected.profileIntervals());
    expect(() => now({ ...rest, [option]: async () => 0 })).toThrow(/not a promise.*fitAsync/);
  },
);

test("predictions are promises too, and rows may be missing", async () => {
  const data = { x: [...oxygen.data.x, null], y: [...oxygen.data.y, 1] };
  const result = await fitAsync({ start, data, model: delayed(curve).call, missing: "omit" });
  expect(await result.predict({ x: [null, 0] })).toEqual(Float64Array.of(NaN, 0));
});

test("after a call fails no other starts, and none is left in flight", async () => {
  const { call, calls } = delayed((row, p) => {
    if (calls.made >= 20) throw new Error("out of fuel");
    return curve(row, p);
  });
  const error = await fitAsync({ ...oxygen, model: call, concurrency: 3 }).catch((thrown) => thrown);
  expect(error).toMatchObject({ message: "out of fuel", result: { status: "stopped", parameters: start } });
  expect(calls.inFlight).toBe(0);
  expect(calls.made).toBeLessThan(23);
});

test.each([5, 12, 16])("an abort in call %d keeps the best point, and starts no more calls", async (last) => {
  const controller = new AbortController();
  const { call, calls } = delayed((p) => {
    if (calls.made === last) controller.abort();
    return residuals(p);
  });
  const result = await leastSquaresAsync({ residuals: call, start, signal: controller.signal });
  expect([result.status, calls.made]).toEqual(["stopped", last]);
  expect(logLikelihood(result.parameters)).toBeGreaterThanOrEqual(logLikelihood(start));
});

test("a timer can stop the fit of a formula, which makes no calls", async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort());
  const onIteration = () => {
    for (const until = performance.now() + 25; performance.now() < until; );
  };
  const data = sample(20, Number, (x, i) => 1e9 * x + scatter(i));
  expect((await fitAsync({ ...line, data, onIteration, signal: controller.signal })).status).toBe("stopped");
});

test("onIteration may answer with a promise", async () => {
  const seen = [];
  const onIteration = async ({ iteration }) => seen.push(iteration) === 2 && "stop";
  expect((await fitAsync({ ...oxygen, onIteration })).status).toBe("stopped");
  expect(seen).toEqual([1, 2]);
});

test("bad options reject", async () => {
  await expect(fitAsync({ ...line, concurrency: 0 })).rejects.toThrow(/concurrency must be a whole number/);
});
