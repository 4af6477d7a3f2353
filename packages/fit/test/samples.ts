import { expect } from "vitest";

export const line = { model: "y ~ a + b * x", data: { x: [0, 1, 2, 3], y: [1, 2, 2, 4] }, start: { a: 0, b: 0 } };

/** Repeatable scatter in (−½, ½). */
export const scatter = (i) => (((i + 1) ** 2 * 0.6180339887) % 1) - 0.5;

export function sample(rows, xOf, yOf) {
  const x = Array.from({ length: rows }, (_, i) => xOf(i));
  return { x, y: x.map(yOf) };
}

/** Compares numbers, however nested, to a number of digits after the point. */
export function expectClose(found, expected, digits = 8) {
  if (typeof expected === "number") expect(found).toBeCloseTo(expected, digits);
  else for (const key of Object.keys(expected)) expectClose(found[key], expected[key], digits);
}
