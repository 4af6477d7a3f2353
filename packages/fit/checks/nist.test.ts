import { readFileSync } from "node:fs";
import { formula } from "@arcopt/formula";
import { expect, test } from "vitest";
import { fit } from "../src/index.js";

const sets = JSON.parse(readFileSync(new URL("../../../../shared/nist/nist.json", import.meta.url), "utf8"));
const runs = sets.flatMap((set) => set.starts.map((start, k) => ({ ...set, start, number: k + 1 })));

function digits(found, certified) {
  return Math.min(...Object.keys(certified).map((name) => -Math.log10(Math.abs(found[name] / certified[name] - 1))));
}

function expectCertified(result, { name, certified }) {
  expect(result.status).toBe("converged");
  expect(digits(result.parameters, certified.parameters)).toBeGreaterThanOrEqual(6);
  // The residuals of Lanczos1 are rounding errors.
  expect(digits(result.standardErrors, certified.standardErrors)).toBeGreaterThanOrEqual(name === "Lanczos1" ? 2 : 4);
}

test("there are 54 runs", () => expect(runs).toHaveLength(54));

test.each(runs)("$name from start $number", (run) => {
  expectCertified(fit({ model: run.formula, data: run.data, start: run.start }), run);
});

test.each(runs)("$name from start $number, by differences", (run) => {
  const [left, right] = run.formula.split("~").map((side) => formula(side));
  const model = (row, parameters) =>
    right.f(right.variables.map((name) => (name in parameters ? parameters : row)[name]));
  const response = run.data.y.map((y) => left.f([y]));
  expectCertified(fit({ model, response, data: run.data, start: run.start }), run);
});

// The terms of a sum of exponentials or peaks may come in any order, so the fit is judged by its sum of squares.
test.each(sets)("$name with no start", ({ formula: model, data, certified }) => {
  const result = fit({ model, data });
  const least = fit({ model, data, start: certified.parameters }).residualSumOfSquares;
  expect(result.status).toBe("converged");
  expect(result.residualSumOfSquares).toBeLessThan(least * (1 + 1e-6) + 1e-24);
});
