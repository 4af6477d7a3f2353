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

/** Compares numbers, however nested, to a number of significant digits. */
export function expectDigits(found, expected, digits = 6) {
  if (typeof expected === "number") expect(Math.abs(found / expected - 1), `${found}`).toBeLessThan(10 ** -digits);
  else for (const key of Object.keys(expected)) expectDigits(found[key], expected[key], digits);
}

/** Treloar (1974), R's `Puromycin`. */
export const puromycin = {
  conc: [0.02, 0.06, 0.11, 0.22, 0.56, 1.1, 0.02, 0.06, 0.11, 0.22, 0.56, 1.1].flatMap((c) => [c, c]).slice(0, 23),
  rate: [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200, 67, 51, 84, 86, 98, 115, 131, 124, 144, 158, 160],
  state: Array.from({ length: 23 }, (_, i) => (i < 12 ? "treated" : "untreated")),
};

/** Marske (1967), R's `BOD`. */
export const oxygen = {
  model: "y ~ a * (1 - exp(-b * x))",
  data: { x: [1, 2, 3, 4, 5, 7], y: [8.3, 10.3, 19, 16, 15.6, 19.8] },
  start: { a: 20, b: 0.3 },
};
