// The verdict and the minimum do not depend on the units of f or of a variable, nor on where their zeros lie.
import { formula, minimize } from "arcopt";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

// Each row has a formula, a start, and the minimizer if there is one.
const problems = [
  ["100 * (y - x^2)^2 + (1 - x)^2", [-1.2, 1], [1, 1]],
  ["exp(x) - 2 * x + cosh(y - x)", [2, -1], [Math.LN2, Math.LN2]],
  ["x^3 + x^4 + (y - 1)^2", [0.3, 2], [-0.75, 1]],
  ["(x - 1)^2 + (exp(2 * y) - 1)^2", [3, -28], [1, 0]],
  ["1 + exp(-x) + (y - 1)^2", [1, 3]],
];

const power = fc.integer({ min: -12, max: 12 }).map((exponent) => 10 ** exponent);
const changes = {
  "f is multiplied": fc.record({ factor: power }),
  "a variable is multiplied": fc.record({
    units: fc.oneof(fc.tuple(power, fc.constant(1)), fc.tuple(fc.constant(1), power)),
  }),
  "everything is multiplied": fc.record({ factor: power, units: fc.tuple(power, power) }),
  "f is shifted": fc.record({ offset: fc.constantFrom(-1e5, -1, 1e3, 1e5) }),
  "a variable is shifted": fc.record({ zeros: fc.tuple(...[0, 1].map(() => fc.constantFrom(0, -1e3, 1e6, -1e9))) }),
};

/** `factor · f(u) + offset` in the variables `x = zero + unit · u`. */
function changed(text, { factor = 1, offset = 0, units = [1, 1], zeros = [0, 0] }) {
  const plain = formula(text, { variables: ["x", "y"] });
  const inner = (x) => x.map((value, i) => (value - zeros[i]) / units[i]);
  return {
    inner,
    outer: (u) => u.map((value, i) => zeros[i] + units[i] * value),
    f: (x) => factor * plain.f(inner(x)) + offset,
    gradient: (x) => plain.gradient(inner(x)).map((slope, i) => (factor * slope) / units[i]),
    hessian: (x) => plain.hessian(inner(x)).map((bend, k) => (factor * bend) / units[k % 2] / units[k >> 1]),
  };
}

describe.each([["f", "gradient", "hessian"], ["f", "gradient"], ["f"]].map((names) => [names]))("with %j", (names) => {
  describe.each(Object.entries(changes))("when %s", (_, change) => {
    test.each(problems)("%s ends the same", (text, start, answer) => {
      const property = fc.property(change, (how) => {
        // Differences of a gradient beyond 1e6 are too coarse to tell the inflection of x³ from a minimum.
        fc.pre(!(names.length === 2 && text.startsWith("x^3") && Math.abs(how.zeros?.[0]) >= 1e6));
        const problem = changed(text, how);
        const objective = Object.fromEntries(names.map((name) => [name, problem[name]]));
        const { converged, x, message, runaway } = minimize(objective, problem.outer(start));
        if (!answer) return void expect([converged, runaway], message).toEqual([false, [0]]);
        expect([converged, ...problem.inner(x)], message).toEqual([true, ...answer.map((u) => expect.closeTo(u, 3))]);
      });
      fc.assert(property, { numRuns: Number(process.env.RUNS ?? 25), endOnFailure: true });
    });
  });
});
