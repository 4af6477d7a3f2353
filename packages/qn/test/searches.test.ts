import { done } from "@arcopt/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { moreThuente, strongWolfe } from "../src/index.js";

/** Searches along `phi`, which gives the value and the slope. */
function run(search, phi, first) {
  const lengths = [];
  const at = (length) => ({ length, f: phi(length)[0], slope: phi(length)[1] });
  const sample = (length) => {
    lengths.push(length);
    return done(at(length));
  };
  return { found: search.search({ origin: at(0), noise: 0, sample }, first).next().value, lengths };
}

// The first two test functions of Moré and Thuente (1994), with minima at √2 and 1.596.
const hump = (a) => [-a / (a * a + 2), (a * a - 2) / (a * a + 2) ** 2];
const quintic = (a) => [(a + 0.004) ** 5 - 2 * (a + 0.004) ** 4, 5 * (a + 0.004) ** 4 - 8 * (a + 0.004) ** 3];
const wave = (a) => [0.1 * a * a - a + Math.sin(9 * a) / 10, 0.2 * a - 1 + 0.9 * Math.cos(9 * a)];
const edge = (a) => (a < 1 ? [-3 * a - Math.log(1 - a), 1 / (1 - a) - 3] : [Infinity, Number.NaN]);

describe.each([strongWolfe, moreThuente])("%o", (make) => {
  it("meets the strong Wolfe conditions from any first length", () => {
    const exponent = fc.double({ min: -3, max: 3, noNaN: true });
    fc.assert(
      fc.property(
        fc.constantFrom(hump, quintic, wave, edge),
        exponent,
        fc.constantFrom(0.1, 0.9),
        (phi, power, curvature) => {
          const { found } = run(make({ decrease: 1e-3, curvature, maxEvaluations: 80 }), phi, 10 ** power);
          const [f, slope] = phi(0);
          expect(found.f).toBeLessThanOrEqual(f + 1e-3 * found.length * slope);
          expect(Math.abs(found.slope)).toBeLessThanOrEqual(-curvature * slope);
        },
      ),
    );
  });

  it("stops at maxLength on a line that falls for ever", () => {
    const { found, lengths } = run(make({ maxLength: 7 }), (a) => [-a, -1], 1);
    expect([found.length, Math.max(...lengths)]).toEqual([7, 7]);
  });

  it("fails within maxEvaluations where the slope lies", () => {
    const { found, lengths } = run(make({ maxEvaluations: 6 }), (a) => [a, -1], 1);
    expect([found, lengths.length]).toEqual([undefined, 6]);
  });

  it("refuses conditions that no point need meet", () => {
    expect(() => make({ decrease: 0.5, curvature: 0.1 })).toThrow(/decrease must be less than curvature/);
  });
});

it("Moré–Thuente finds a parabola's minimum with its second trial", () => {
  const { found, lengths } = run(moreThuente({ decrease: 1e-12 }), (a) => [(a - 0.03) ** 2, 2 * (a - 0.03)], 1);
  expect(lengths).toHaveLength(2);
  expect(found.length).toBeCloseTo(0.03, 10);
});
