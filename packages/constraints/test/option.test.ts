import { bfgs, checkDerivatives, createSolver, differentiate, formula, minimize, minimizeAsync } from "arcopt";
import { describe, expect, test } from "vitest";

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));
const f = ([x, y]) => (x - 2) ** 2 + (y - 2) ** 2;
const gradient = ([x, y]) => [2 * (x - 2), 2 * (y - 2)];
const values = ([x, y]) => x * x + y * y;
const jacobian = ([x, y]) => [2 * x, 2 * y];
const hessian = (_, [weight]) => [2 * weight, 0, 0, 2 * weight];
const disk = { values, jacobian, hessian, upper: 2 };

describe("the forms of a problem", () => {
  test.each([
    ["text", formula("(x - 2)^2 + (y - 2)^2"), { constraints: "x^2 + y^2 <= 2" }],
    ["differentiate", differentiate(f), { constraints: { values: differentiate(values), upper: 2 } }],
    ["a Jacobian that fills out", f, { constraints: { values, jacobian: (x, out) => out.set(jacobian(x)), upper: 2 } }],
    ["a range", f, { constraints: { A: [[1, 1]], lower: -1, upper: 2 } }],
    ["products", { f, gradient, hessianProduct: (_, v) => v.map((entry) => 2 * entry) }, { constraints: disk }],
    [
      "a sparse Hessian",
      { f, gradient, sparseHessian: () => ({ rows: [0, 1], columns: [0, 1], values: [2, 2] }) },
      { constraints: disk },
    ],
    ["a curvature of the caller's", { f, gradient }, { constraints: disk, curvature: bfgs() }],
    ["a scale", f, { constraints: disk, scale: [10, 0.1] }],
  ])("%s", (_, objective, options) => {
    const result = minimize(objective, [3, -1], options);
    expect([result.status, ...result.x]).toEqual(["converged", ...near([1, 1])]);
  });

  test("differentiate supplies the constraints' derivatives", () => {
    const { evaluations } = minimize(f, [3, -1], { constraints: { values: differentiate(values), upper: 2 } });
    expect(Math.min(evaluations.jacobian, evaluations.constraintHessian)).toBeGreaterThan(0);
  });

  test("bounds, equality and constraints each get their own multipliers, which survive a structured clone", () => {
    const result = minimize(([x, y, z]) => x + 2 * y + 5 * z, [1, 1, 1], {
      lower: [-9, -9, 0],
      equality: { A: [[1, -1, 0]], b: [0] },
      constraints: [
        { A: [[1, 0, 0]], upper: 7 },
        { values, upper: 2 },
      ],
    });
    const { multipliers } = structuredClone(result);
    expect([...result.x]).toEqual(near([-1, -1, 0]));
    expect([...multipliers, ...multipliers.equality, ...multipliers.bounds]).toEqual(near([0, -0.75, -0.5, 0, 0, 5]));
    expect(result.activeBounds).toEqual({ lower: [2], upper: [] });
  });

  test("an empty list takes the same steps as no constraints", () => {
    const result = minimize(f, [3, -1], { constraints: [] });
    expect(result).toMatchObject({ ...minimize(f, [3, -1]), violation: 0, activeConstraints: [] });
    expect(result.multipliers).toHaveLength(0);
  });

  test("the three drivers make the same run", async () => {
    const { x, evaluations } = minimize(f, [3, -1], { constraints: { values, upper: 2 } });
    const constraints = { values: async (at) => values(at), upper: 2 };
    expect(await minimizeAsync(async (at) => f(at), [3, -1], { constraints })).toMatchObject({ x, evaluations });
    const solver = createSolver([3, -1], { constraints: { values, upper: 2 } });
    for (let request = solver.ask(); request; request = solver.ask()) solver.tell(f(request.x));
    expect(solver.result).toMatchObject({ x, evaluations });
  });

  test("the trace tells the violation from the start on", () => {
    expect(minimize(f, [3, -1], { constraints: disk, trace: true }).trace[0].violation).toBe(8);
  });
});

test.each([
  [{ values, lower: 2, upper: 1 }, "constraints[1].lower (2) is above its upper (1)"],
  [{ values, lower: [0, 2], upper: 1 }, "in row 1"],
  [{ values }, "constraints[1] needs a limit"],
  [{ values, equals: 1, upper: 2 }, "constraints[1] has equals"],
  [{ values, upper: Number.NaN }, "constraints[1].upper must be"],
  [{ values, uper: 1 }, 'Did you mean "upper"?'],
  [{ upper: 1 }, "constraints[1] needs either values"],
  [{ values, A: [[1, 1]], upper: 1 }, "not both"],
  [{ A: [[1, 1, 1]], upper: 1 }, "constraints[1].A[0] must have 2 entries"],
  [{ A: [1, 1], upper: 1 }, "constraints[1].A must be an array of rows"],
  [{ A: [[1, 1]], upper: [1, 2] }, "constraints[1].upper must have 1 entries"],
  [{ values, upper: [1, 2] }, "constraints[1].values must give 2 numbers"],
  [{ values: () => {}, upper: 1, name: "weight" }, '"weight".values must give a number'],
  [{ values: async () => 1, upper: 1 }, "minimizeAsync"],
  [{ values, jacobian: () => [1, 2, 3], upper: 1 }, "constraints[1].jacobian must give a 1 × 2 matrix"],
  [{ values, jacobian: (_x) => {}, upper: 1 }, "constraints[1].jacobian returned nothing"],
  [{ values, jacobian, hessian: () => [1], equals: 1 }, "constraints[1].hessian must give 4 numbers"],
  [{ values, jacobian, hessian: () => [1, 1, 0, 1], equals: 1 }, "must give a symmetric matrix"],
  [{ values: () => new Float64Array(10_000), upper: 1 }, "constraints[1] brings them to 10001"],
  ["x <= 1", "constraints[1] is text, which needs an objective made by formula()"],
  [values, "constraints[1] must be an object"],
])("refuses %o", (entry, message) => {
  expect(() => minimize(f, [3, -1], { constraints: [{ A: [[1, 0]], upper: 9 }, entry] })).toThrow(message);
});

test("refuses too many variables and an option that does not apply, before any call", () => {
  const never = () => expect.unreachable();
  expect(() => minimize(never, Array(2001).fill(0), { constraints: disk })).toThrow("limited to 2000 variables");
  expect(() => minimize(never, [0, 0], { constraints: disk, verifier: {} })).toThrow("verifier cannot be used");
});

describe("checkDerivatives", () => {
  test("passes right derivatives, with or without the objective's", () => {
    expect(checkDerivatives({ f, gradient }, [1, 2], { constraints: disk }).ok).toBe(true);
    expect(checkDerivatives(f, [1, 2], { constraints: disk }).ok).toBe(true);
  });

  test.each([
    [{ jacobian: ([x, y]) => [2 * x, y] }, "constraints[0].jacobian[0][1] is 2, but"],
    [{ hessian: () => [2, 0, 0, 2] }, "constraints[0].hessian[0][0] is 2, but"],
  ])("names a wrong entry", (fault, message) => {
    const check = checkDerivatives({ f, gradient }, [1, 2], { constraints: [{ ...disk, ...fault }] });
    expect(check).toEqual({ ok: false, message: expect.stringContaining(message) });
  });
});
