import { expect, test } from "vitest";
import { fit } from "../src/index.js";
import { expectDigits, sample, scatter } from "./samples.js";

const few = sample(
  50,
  (i) => i / 10,
  (x, i) => 5 * Math.exp(-0.7 * x) + scatter(i) / 5,
);
const COPIES = 51;
const many = { x: Array(COPIES).fill(few.x).flat(), y: Array(COPIES).fill(few.y).flat() };

test.each([
  ["plainly", { errors: 1 }],
  ["with weights", { errors: "y2" }],
  ["near singularity", { errors: 1, model: "y ~ a + b * (x + 1e4) + c * (x + 1e4)^2", start: { a: 1, b: 1, c: 1 } }],
])("the shortcuts for many rows give the answer of few rows, %s", (_, options) => {
  const [once, often] = [few, many].map((data) =>
    fit({
      model: "y ~ a * exp(-b * x) + c",
      start: { a: 1, b: 3, c: 0 },
      data: { ...data, y2: data.x.map((x) => 1 + x) },
      ...options,
    }),
  );
  expect(often.converged).toBe(true);
  expectDigits(often.parameters, once.parameters, 5);
  expectDigits(often.standardErrors.b * Math.sqrt(COPIES), once.standardErrors.b, 5);
});
