import { minimize } from "arcopt";
import fc from "fast-check";
import { expect, test } from "vitest";
import { convexProblems } from "./convex.js";

const numRuns = Number(process.env.RUNS ?? 60);

/** The callbacks of these names, each of which refuses a point outside the bounds. */
function only(names: string[], source, lower: number[]) {
  const fenced = (callback) => (x, weights) => {
    if (x.some((value, j) => value < lower[j])) throw new Error("A callback was called outside the bounds.");
    return callback(x, weights);
  };
  return Object.fromEntries(names.map((name) => [name, fenced(source[name])]));
}

test.each([
  ["both Hessians", 3, 3],
  ["the objective's Hessian", 3, 2],
  ["the constraints' Hessian", 2, 3],
  ["gradients", 2, 2],
  ["a gradient and bare constraints", 2, 1],
  ["bare functions", 1, 1],
])("finds the solution and the multipliers with %s", (_, ofObjective, ofRows) => {
  fc.assert(
    fc.property(convexProblems, ({ objective, constraints, start, lower, solution, rows, bounds }) => {
      const callbacks = only(["values", "jacobian", "hessian"].slice(0, ofRows), constraints, lower);
      const result = minimize(only(["f", "gradient", "hessian"].slice(0, ofObjective), objective, lower), start, {
        lower,
        constraints: { ...callbacks, lower: constraints.lower, upper: constraints.upper },
      });
      expect(result.status).toBe("converged");
      for (const [j, value] of solution.entries()) {
        expect(result.x[j]).toBeCloseTo(value, 5);
        expect(result.multipliers.bounds[j]).toBeCloseTo(bounds[j], 4);
      }
      for (const [i, row] of rows.entries())
        expect((result.multipliers[i] - row.multiplier) * row.unit).toBeCloseTo(0, 4);
      const active = rows.flatMap(({ multiplier }, i) => (multiplier === 0 ? [] : [i]));
      expect(result.activeConstraints.map(({ row }) => row)).toEqual(active);
    }),
    { numRuns },
  );
});

test("finds the same solution when every constraint is given twice", () => {
  fc.assert(
    fc.property(convexProblems, fc.boolean(), ({ objective, constraints, start, lower, solution }, bare) => {
      const { values, lower: low, upper } = constraints;
      const again = bare ? { values, lower: low, upper } : constraints;
      const result = minimize(objective, start, { lower, constraints: [constraints, again] });
      expect(result.status).toBe("converged");
      for (const [j, value] of solution.entries()) expect(result.x[j]).toBeCloseTo(value, 5);
    }),
    { numRuns },
  );
});

test("finds the same solution in other units of the variables and of f", () => {
  const orders = fc.integer({ min: -6, max: 6 });
  const choices = fc.array(orders, { minLength: 14, maxLength: 14 });
  fc.assert(
    fc.property(convexProblems, choices, orders, (problem, powers, power) => {
      const { objective, constraints, start, lower, solution } = problem;
      const [units, factor] = [powers.map((order) => 10 ** order), 100 ** power];
      const inner = (x) => Array.from(x, (value, j) => value / units[j]);
      const outer = (x) => x.map((value, j) => value * units[j]);
      const result = minimize(
        {
          f: (x) => factor * objective.f(inner(x)),
          gradient: (x) => inner(objective.gradient(inner(x))).map((g) => factor * g),
        },
        outer(start),
        {
          lower: outer(lower),
          constraints: {
            values: (x) => constraints.values(inner(x)),
            jacobian: (x) => constraints.jacobian(inner(x)).map(inner),
            lower: constraints.lower,
            upper: constraints.upper,
          },
        },
      );
      expect(result.status).toBe("converged");
      for (const [j, value] of inner(result.x).entries()) expect(value).toBeCloseTo(solution[j], 5);
    }),
    { numRuns },
  );
});

test("calls a problem infeasible once a constraint contradicts another", () => {
  fc.assert(
    fc.property(convexProblems, ({ objective, constraints, start, lower, rows }) => {
      const last = rows.length - 1;
      const contrary = { name: "contrary", values: (x) => constraints.values(x)[last], lower: 2 * rows[last].unit };
      const result = minimize(objective, start, { lower, constraints: [constraints, contrary] });
      expect(result.status).toBe("infeasible");
      expect(result.message).toContain('"contrary"');
    }),
    { numRuns: numRuns / 2 },
  );
});
