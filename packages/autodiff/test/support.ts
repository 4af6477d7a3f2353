import { expect } from "vitest";
import { transformFile } from "../src/loader/file.js";

/** The `f` that a script declares, as it is. `outside` holds what the script imports from code that is not marked. */
export function plain(script, outside = {}) {
  return new Function(...Object.keys(outside), `${script}\nreturn f;`)(...Object.values(outside));
}

/** The same, from a file that begins with the directive. */
export function marked(script, outside = {}) {
  return plain(transformFile({ code: `"use derivatives"; ${script}` }, "/project/model.js").code, outside);
}

/** The derivative of a function of one number at 0, by Richardson's rule on central differences. */
export function slope(along, h = 1e-3) {
  const central = (step) => (along(step) - along(-step)) / (2 * step);
  return (4 * central(h) - central(2 * h)) / 3;
}

const moved = (x, j, by) => Float64Array.from(x, (value, k) => (k === j ? value + by : value));

/** The gradient and the Hessian from values of `f` alone. */
export function byDifferences(f, x, h = 1e-3) {
  const partial = (at, j) => slope((by) => f(moved(at, j, by)), h);
  const indices = [...x.keys()];
  return {
    gradient: indices.map((j) => partial(x, j)),
    hessian: indices.flatMap((i) => indices.map((j) => slope((by) => partial(moved(x, i, by), j), h))),
  };
}

/** The largest difference between two lists, relative to their largest entry or to 1. */
export function gap(actual, expected) {
  const scale = Math.max(1, ...Array.from(expected, Math.abs));
  return Math.max(...Array.from(expected, (value, k) => Math.abs(actual[k] - value))) / scale;
}

export function expectClose(actual, expected, tolerance = 1e-13) {
  expect(actual).toHaveLength(expected.length);
  expect(gap(actual, expected), `${[...actual]} should be ${[...expected]}`).toBeLessThanOrEqual(tolerance);
}

/** Compares a differentiated function with the plain `f` and its differences. */
export function expectDerivatives(differentiated, f, x) {
  const { gradient, hessian } = byDifferences(f, x);
  expect(differentiated.f(x)).toBe(f(Float64Array.from(x)));
  expectClose(differentiated.gradient(x), gradient, 1e-7);
  expectClose(differentiated.hessian(x), hessian, 1e-5);
}
