import { dot, maxNorm, multiplyDense } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UpdatableFactor } from "../src/adaptive/factor.js";
import { bfgsUpdate, dampedBfgsUpdate, firstOf, psbUpdate, sr1Update } from "../src/index.js";

const vector = (n) =>
  fc
    .array(fc.integer({ min: -300, max: 300 }), { minLength: n, maxLength: n })
    .map((v) => Float64Array.from(v, (k) => k / 97));

/** `AᵀA + I` */
const definite = (n) =>
  vector(n * n).map((a) =>
    a.map((_, k) => {
      const [i, j] = [Math.floor(k / n), k % n];
      return dot(a.subarray(i * n, i * n + n), a.subarray(j * n, j * n + n)) + Number(i === j);
    }),
  );

const cases = fc
  .integer({ min: 1, max: 7 })
  .chain((n) => fc.record({ B: definite(n), H: definite(n), s: vector(n), y: vector(n) }))
  .filter(({ s }) => maxNorm(s) > 0);

function times(matrix, v) {
  const out = new Float64Array(v.length);
  multiplyDense(matrix, v, out);
  return out;
}

function apply(update, B, s, y) {
  const matrix = Float64Array.from(B);
  const secant = {
    s: Float64Array.from(s),
    y: Float64Array.from(y),
    Bs: times(B, s),
    work: new Float64Array(s.length),
  };
  const outcome = update.apply(matrix, secant);
  expect([...secant.s, ...secant.y, ...secant.Bs]).toEqual([...s, ...y, ...times(B, s)]);
  return { matrix, outcome };
}

const distance = (a, b) => maxNorm(a.map((value, i) => value - b[i]));
const leastEigenvalue = (matrix) => jsBackend.eig(matrix, Math.sqrt(matrix.length)).values[0];

describe.each([sr1Update(), bfgsUpdate(), dampedBfgsUpdate(), psbUpdate()])("$name", (update) => {
  it("keeps the matrix symmetric, and leaves it alone when it skips", () => {
    fc.assert(
      fc.property(cases, ({ B, s, y }) => {
        const { matrix, outcome } = apply(update, B, s, y);
        const n = s.length;
        expect(
          distance(
            matrix,
            matrix.map((_, k) => matrix[(k % n) * n + Math.floor(k / n)]),
          ),
        ).toBe(0);
        if (outcome !== "updated") expect(matrix).toEqual(B);
      }),
    );
  });

  it("meets the secant equation", () => {
    fc.assert(
      fc.property(cases, ({ B, H, s }) => {
        // With this much curvature no update damps or skips.
        const y = times(
          H.map((entry, k) => entry + B[k]),
          s,
        );
        const { matrix, outcome } = apply(update, B, s, y);
        expect(outcome).toBe("updated");
        expect(distance(times(matrix, s), y)).toBeLessThan(1e-11 * maxNorm(y));
      }),
    );
  });

  it.each([2 ** -400, 2 ** 400])("is the same for f times %d", (factor) => {
    fc.assert(
      fc.property(cases, ({ B, s, y }) => {
        const scale = (v) => v.map((entry) => factor * entry);
        expect(apply(update, scale(B), s, scale(y)).matrix).toEqual(scale(apply(update, B, s, y).matrix));
      }),
    );
  });
});

it("BFGS stays positive definite, by skipping steps without curvature", () => {
  fc.assert(
    fc.property(cases, ({ B, s, y }) => {
      const { matrix, outcome } = apply(bfgsUpdate(), B, s, y);
      if (Math.abs(dot(y, s)) > 1e-9) expect(outcome).toBe(dot(y, s) > 0 ? "updated" : "skipped");
      expect(leastEigenvalue(matrix)).toBeGreaterThan(0);
    }),
  );
});

it("damped BFGS always updates, stays positive definite, and keeps its share of the curvature", () => {
  fc.assert(
    fc.property(cases, ({ B, s, y }) => {
      const { matrix, outcome } = apply(dampedBfgsUpdate({ damping: 0.3 }), B, s, y);
      expect(outcome).toBe("updated");
      expect(leastEigenvalue(matrix)).toBeGreaterThan(0);
      expect(dot(s, times(matrix, s)) / Math.max(dot(y, s), 0.3 * dot(s, times(B, s)))).toBeCloseTo(1, 9);
    }),
  );
});

it("PSB never moves away from the Hessian of a quadratic", () => {
  fc.assert(
    fc.property(cases, ({ B, H, s }) => {
      const error = (matrix) => Math.hypot(...matrix.map((entry, k) => entry - H[k]));
      expect(error(apply(psbUpdate(), B, s, times(H, s)).matrix)).toBeLessThanOrEqual(error(B) + 1e-10);
    }),
  );
});

it("SR1 finds an indefinite Hessian in n steps", () => {
  const H = Float64Array.of(2, 1, 0, 1, -3, 2, 0, 2, 5);
  let B = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  for (const s of [
    [1, 2, 0],
    [0, 1, -1],
    [3, 0, 1],
  ])
    B = apply(sr1Update(), B, s, times(H, s)).matrix;
  expect(distance(B, H)).toBeLessThan(1e-12);
});

it("firstOf falls back where SR1 would divide by zero", () => {
  const [B, s, y] = [
    [1, 0, 0, 1],
    [1, 0],
    [1, 1],
  ];
  expect(apply(sr1Update(), B, s, y).outcome).toBe("skipped");
  expect(apply(sr1Update(), B, s, s).outcome).toBe("satisfied");
  expect([...apply(firstOf(sr1Update(), bfgsUpdate()), B, s, y).matrix]).toEqual([1, 1, 1, 2]);
});

it("the factor follows changes of rank one, and refuses those that lose definiteness", () => {
  fc.assert(
    fc.property(cases, ({ B, s, y }) => {
      const n = s.length;
      const plus = (matrix, weight, v) => matrix.map((entry, k) => entry + weight * v[k % n] * v[Math.floor(k / n)]);
      const factor = new UpdatableFactor(n);
      factor.set(B);
      factor.add(2, y);
      const [raised, x] = [plus(B, 2, y), new Float64Array(n)];
      const lowered = plus(raised, -1.5, s);
      fc.pre(Math.abs(leastEigenvalue(lowered)) > 1e-3);
      const followed = factor.subtract(1.5, s);
      expect(followed).toBe(leastEigenvalue(lowered) > 0);
      factor.solve(s, x);
      expect(distance(times(followed ? lowered : raised, x), s)).toBeLessThan(1e-8);
      factor.set(lowered);
      expect(factor.definite).toBe(followed);
    }),
  );
});
