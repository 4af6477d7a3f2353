// The kinds of point at which a small gradient misleads.
import { formula, maximize, minimize } from "arcopt";
import { describe, expect, test } from "vitest";

const { abs, exp, log, max } = Math;

/** The ways to offer a formula to the solver. */
const ways = {
  "a Hessian": ({ f, gradient, hessian }) => ({ f, gradient, hessian }),
  products: ({ f, gradient, hessianProduct }) => ({ f, gradient, hessianProduct }),
  "a gradient": ({ f, gradient }) => ({ f, gradient }),
  "f alone": ({ f }) => f,
};
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

describe.each(Object.entries(ways))("with %s", (way, offer) => {
  const solve = (text, x0, options) => minimize(offer(formula(text)), x0, options);

  describe.each([{}, { gradientTolerance: 1e-6 }])("and the options %j", (options) => {
    test.each([
      ["1 - exp(-x^2)", [7], [0]],
      ["1 - exp(-(x - 40)^2)", [0], [40]],
      ["(x - 1)^2 + (exp(2 * y) - 1)^2", [0, -28], [1, 0]],
      ["(x - 1)^2 + (exp(-1000 * y) - 0.5)^2", [0, 1], [1, Math.LN2 / 1000]],
      ["x^3 + x^4", [0], [-0.75]],
      ["x^3 + x^4", [0.3], [-0.75]],
      ["(x + y)^3 + (x + y)^4 + (x - y)^2", [0, 0], [-0.375, -0.375]],
      ["1e9 * x^3 + 1e15 * x^4 + 1e9 * x^6", [0], [-7.5e-7]],
    ])("%s leaves the flat place at %j", (text, x0, answer) => {
      const { status, x, f } = solve(text, x0, options);
      expect([status, ...x]).toEqual(["converged", ...near(answer, 3)]);
      expect(f).toBeLessThan(formula(text).f(Float64Array.from(x0)));
    });

    test.each([
      ["x^4 + (y - 1)^2", [0, 0], 0],
      ["1e6 + x^4 + (y - 1)^2", [1, 0], 1e6],
      ["x^8 + (y - 1)^2", [1, 0], 0],
      ["max(0, 1 - x)^2 + (y - 1)^2", [0, 0], 0],
      ["1 + max(0, 1 - x)^3 + (y - 1)^2", [3, 0], 1],
      ["1 + (x + y - 1)^2", [5, 2], 1],
      ["1 + x^2 + y^2", [1e-12, 1], 1],
    ])("%s has a flat minimum", (text, x0, least) => {
      const { status, f, message } = solve(text, x0, options);
      expect([status, f], message).toEqual(["converged", expect.closeTo(least, 6)]);
    });

    test.each([
      ["exp(-x)", [0], [0]],
      ["1 + exp(-x) + (y - 1)^2", [0, 0], [0]],
      ["1 + exp(-x) + (y - 1)^2", [100, 0], [0]],
      ["(x - 1)^2 + 1 + 1 / (1 + y^2)", [0, 1], [1]],
      ["softplus(x + y) + softplus(-x - 2 * y)", [0, 0], [0, 1]],
      ["softplus(x) + softplus(-x) + softplus(-x - y)", [0, 0], [1]],
    ])("%s from %j has no minimum", (text, x0, runaway) => {
      const result = solve(text, x0, options);
      expect(result, result.message).toMatchObject({ converged: false, runaway });
      expect(result.message.match(/x\[\d\]/g)).toEqual(runaway.map((i) => `x[${i}]`));
    });
  });

  test("a variable that fades towards a bound ends on it", () => {
    const { status, x } = solve("1 + exp(-x) + (y - 1)^2", [0, 0], { upper: 1000 });
    expect([status, ...x]).toEqual(["converged", 1000, expect.closeTo(1, 6)]);
  });

  test("a plateau that lies on a bound is left", () => {
    expect(solve("1 + (exp(-x) - 0.5)^2 - 1e-40 * exp(-x / 100)", [200], { upper: 200 }).x[0]).toBeCloseTo(Math.LN2, 5);
  });

  test("a variable without effect is reported, and one that a large f hides is not", () => {
    expect(solve("(x - 1)^2 + 0 * y", [0, 5])).toMatchObject({ converged: true, undetermined: [1] });
    if (way !== "a Hessian") return;
    const hidden = solve("1e13 + (x - 1)^2", [3]);
    expect([hidden.converged, hidden.undetermined]).toEqual([true, undefined]);
  });

  test.each([1, 3])("a growth curve gets down from a rate of %d", (rate) => {
    const terms = [0, 20, 40, 60, 80, 100].map((t) => `(a * exp(${t} * b) - ${2 * exp(0.03 * t)})^2`);
    const { status, x, iterations } = solve(terms.join(" + "), [1, rate]);
    expect([status, ...x]).toEqual(["converged", ...near([2, 0.03], 5)]);
    expect(iterations).toBeLessThan(150);
  });

  const simplex = { lower: 0, equality: { A: [[1, 1, 1]], b: [1] } };
  test.each([
    ["x * log(x) + 10 * x", [1], { lower: 0 }, [exp(-11)]],
    ["x * log(x) + 100 * x + (y - 1)^2", [1, 5], { lower: 0 }, [0, 1]],
    ["x - 2 * sqrt(x)", [0], { lower: 0 }, [1]],
    ["sqrt(x) + (y + 1)^2", [1, 1], { lower: 0 }, [0, 0]],
    ["x - log(x) - log(1 - y) - 2 * y", [0, 1], { lower: 0, upper: [9, 1] }, [1, 0.5]],
    ["-5 * log(x) + y * log(y) + 50 * y - 3 * log(z)", [0.3, 0.3, 0.4], simplex, [0.625, 0, 0.375]],
  ])("%s, which is not finite on a bound, is solved from %j", (text, x0, options, answer) => {
    const { status, x, message } = solve(text, x0, options);
    expect([status, ...x], message).toEqual(["converged", ...near(answer, 5)]);
  });
});

describe.each([
  ["complete", [1, 2, 3, 4, 5, 6]],
  ["partial", [1, 2, 3, 3, 4, 5]],
])("a logistic regression with %s separation", (_, xs) => {
  const terms = xs.map((x, i) => `softplus(a + b * ${x}) - ${Number(i > 2)} * (a + b * ${x})`);
  const deviance = formula(`${terms.join(" + ")} + (c - 1)^2`);
  test.each(Object.entries(ways))("is not converged with %s", (_, offer) => {
    for (const options of [{}, { gradientTolerance: 1e-5 }])
      expect(minimize(offer(deviance), [0, 0, 0], options)).toMatchObject({ converged: false, runaway: [0, 1] });
  });
});

test("flat variables are probed in a mixture, where no axis and no diagonal leads down", () => {
  expect(minimize(formula("x * y * (x - y) + x^4 + y^4"), [0, 0]).f).toBeLessThan(-1e-4);
});

test("an empty class is solved from values alone", () => {
  const f = (w) => -[5, 0, 3].reduce((sum, count, i) => sum + count * log(w[i]), 0);
  const { status, x } = minimize(f, [0.3, 0.3, 0.4], { lower: 0, equality: { A: [[1, 1, 1]], b: [1] } });
  expect([status, ...x]).toEqual(["converged", ...near([0.625, 0, 0.375], 6)]);
});

test("a penalty constant at the start is left", () => {
  expect(minimize(([s]) => (s <= 0 ? 1e10 : log(s) + 2 / s ** 2), [-1]).x[0]).toBeCloseTo(2, 5);
  const both = minimize(([a, b]) => (a <= 0 || b <= 0 ? 1e10 : a - log(a) + b - log(b)), [-1, -1]);
  expect([...both.x]).toEqual(near([1, 1], 5));
});

test("a start in a wholly constant region is called so", () => {
  const { status, message } = minimize(([x, y]) => (Math.hypot(x - 30, y + 70) > 1 ? 5 : 0), [0, 0]);
  expect([status, message]).toEqual(["stalled", expect.stringMatching(/constant around x/)]);
});

test("a harmless bound is still reached exactly beside one that is not", () => {
  const { x, activeBounds } = minimize(formula("x * log(x) + 30 * x + 30 * y"), [1, 1], { lower: 0 });
  expect([x[1], activeBounds.lower]).toEqual([0, expect.arrayContaining([1])]);
});

test("bounds that were given are not advised", () => {
  const f = ([x]) => (x > 1 ? x : Number.NaN);
  expect(minimize(f, [2]).message).toMatch(/give that as bounds/);
  expect(minimize(f, [2], { lower: 0 }).message).toMatch(/inside the bounds/);
});

test("a runaway is named when maximizing too", () => {
  expect(maximize(([x, y]) => -exp(y) - x * x, [1, 1]).runaway).toEqual([1]);
  expect(minimize(([x, y]) => x * x - y, [1, 1])).toMatchObject({ status: "unbounded", runaway: [1] });
});

describe("at a kink", () => {
  const ridges = [
    [([x, y]) => (1 - x) ** 2 + 10 * abs(y - x * x), [-1, 1]],
    [([x, y]) => (1 - x) ** 2 + 10 * abs(y - x), [-1, 2]],
    [([x, y]) => 1 + max(abs(x - 1), 100 * abs(y - x)), [4, 3]],
  ];
  test.each(ridges)("%s is called converged only at its minimum", (f, x0) => {
    const { converged, x } = minimize(f, x0);
    expect(!converged || Math.hypot(x[0] - 1, x[1] - 1) < 1e-3).toBe(true);
  });
});

describe("a gradient that never reaches out", () => {
  const f = ([x, y]) => (x - 3) ** 2 + y * y;
  const hessian = () => [2, 0, 0, 2];
  const mistakes = {
    "is rebound": (x, out) => {
      out = [2 * (x[0] - 3), 2 * x[1]];
      void out;
    },
    "is swapped with x": (out, x) => {
      out[0] = 2 * (x[0] - 3);
    },
  };
  test.each(Object.entries(mistakes))("is an error if it %s", (_, gradient) => {
    expect(() => minimize({ f, gradient }, [0, 1])).toThrow(/left out at zero/);
    expect(() => minimize({ f, gradient, hessian }, [0, 0], { lower: 0 })).toThrow(/left out at zero/);
  });

  test("is none at a minimum", () => {
    const gradient = ([x, y], out) => out.set([2 * (x - 3), 2 * y]);
    expect(minimize({ f, gradient, hessian }, [3, 0]).converged).toBe(true);
  });
});

test("an ordinary minimum costs no probe", () => {
  const { evaluations, iterations } = minimize(formula("(x - 1)^2 + 3 * (y - x)^2 + 2"), [5, -4]);
  expect([iterations, evaluations.f, evaluations.gradient]).toEqual([1, 2, 2]);
});

test.each([10, 100, 1e4, 1e6, 1e8])("passes the inflection of x³ + x⁴ when its zero is moved to %d", (zero) => {
  const f = ([x]) => (x - zero) ** 3 + (x - zero) ** 4;
  const gradient = ([x]) => [3 * (x - zero) ** 2 + 4 * (x - zero) ** 3];
  for (const objective of [{ f }, { f, gradient }]) {
    for (let away = 0.05; away < 12; away *= 1.15) {
      const { converged, x } = minimize(objective, [zero + away]);
      expect(converged).toBe(true);
      expect(x[0] - zero, `from ${away}`).toBeCloseTo(-0.75, 1);
    }
  }
});
