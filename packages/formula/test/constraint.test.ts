import { expect, test } from "vitest";
import { FormulaError, formula, parseConstraint } from "../src/index.js";

const { constraint } = formula("x^2 + y^2");

test.each([
  ["x * y >= 0.25", [6], [0.25], [Infinity]],
  ["1 / 4 <= x * y", [6], [0.25], [Infinity]],
  ["y < 2", [3], [-Infinity], [2]],
  ["x + y == 1", [5], [1], [1]],
  ["1 = x + y", [5], [1], [1]],
  ["0 ≤ x + y ≤ 1", [5], [0], [1]],
  ["1 >= x + y > -1", [5], [-1], [1]],
  ["x <= y", [-1], [-Infinity], [0]],
  ["0 <= x <= y", [2, -1], [0, -Infinity], [Infinity, 0]],
])("%s", (text, values, lower, upper) => {
  const entry = constraint(text);
  expect([[...entry.values([2, 3])], entry.lower, entry.upper]).toEqual([values, lower, upper]);
});

test("the derivatives are those of each row", () => {
  const entry = constraint("1 <= x^2 * y <= y^3");
  expect([...entry.jacobian([2, 3])]).toEqual([12, 4, 12, -23]);
  expect([...entry.hessian([2, 3], [1, 10])]).toEqual([66, 44, 44, -180]);
});

test("a name with a value is part of the limit", () => {
  const parsed = parseConstraint("a[u] + b <= 2 * c", { names: ["a[u]", "b", "c"], description: "a parameter" });
  expect(parsed.names).toEqual(["a[u]", "b", "c"]);
  const entry = parsed.bind(["b", "a[u]"], new Map([["c", 4]]));
  expect([entry.values([1, 2])[0], entry.upper[0]]).toEqual([3, 8]);
});

test.each([
  ["x + y", /needs "<="/],
  ["x != y", /cannot use "!="/],
  ["x + z <= 1", /"z" is not one of the variables/],
  ["1 <= 2", /names no variable/],
  ["2 <= x <= 1", /at least 2 and at most 1/],
  ["x <= log(-1)", /NaN/],
  ["x <=", /ends too early/],
])("%s is refused", (text, reason) => {
  expect(() => constraint(text)).toThrow(FormulaError);
  expect(() => constraint(text)).toThrow(reason);
});
