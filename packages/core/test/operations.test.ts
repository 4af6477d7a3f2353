import fc from "fast-check";
import { expect, test } from "vitest";
import { byFraction } from "../src/operations/fisher-fraction.js";
import { integrate } from "../src/operations/fisher-integral.js";
import { arityOf, computingWith, currentApply, evaluate, OPERATIONS } from "../src/operations/index.js";

// The logarithm of the regularized incomplete beta or gamma function and its derivatives, recorded from mpmath.
test.each([
  [
    [0.007451704786963398, 281.4461743651897, Infinity],
    [
      -0.584014745922, 11.9045089179, 0.000132435614006, 0.0, -166.777363212, 0.0192534241381, 0.0, -1.67634469409e-7,
      0.0, 0.0,
    ],
  ],
  [
    [0.05717017947145242, Infinity, 6.568455896435037],
    [
      -0.682011866116, 1.97585845633, 0.0, 0.0166377106267, -4.62517969417, 0.0, 0.118170618473, 0.0, 0.0,
      -0.00276356590962,
    ],
  ],
  [
    [5.896874921951867, 0.027165943699172107, 0.016204932292858167],
    [
      -0.832247714008, 0.0210402976838, -17.1174536257, 36.9129276029, -0.000782157309565, 0.637544291616,
      -0.0765233192586, 522.057102336, 473.952217431, -3182.25040664,
    ],
  ],
  [
    [0.645105037656739, 4.357993992114413, Infinity],
    [
      -0.0497183972005, 0.275243876696, 0.0164548849798, 0.0, -1.16274090024, -0.0436096860044, 0.0, -0.00597382067397,
      0.0, 0.0,
    ],
  ],
  [
    [-0.19834048563030987, 257.9610860058172, 1.2641807424810345],
    [
      -1.20242197446, 1.35945129087, -1.30162658059e-5, 0.0333764948616, -1.47332695871, 2.9784890513e-5,
      0.528719547644, 1.00510456521e-7, -7.25642481935e-6, -0.121083008537,
    ],
  ],
  [
    [0.7786276775574941, 92.23333657760547, 0.11881800023942128],
    [
      -1.36663290355, 0.330643236622, -1.82347408993e-5, 4.69521045211, -0.130564919353, 8.26345922871e-6,
      0.577057642246, 3.95492311278e-7, -2.11544681689e-5, -48.2644056522,
    ],
  ],
  [
    [0.2633262883568841, 149.33982154281668, Infinity],
    [
      -0.000346634341736, 0.0169118257715, 1.41461362479e-5, 0.0, -0.761128847572, -0.000584934142441, 0.0,
      -5.83261785853e-7, 0.0, 0.0,
    ],
  ],
  [
    [-1.5964192942446436, Infinity, 0.0013677006430157497],
    [
      -5.10951307483, 0.223597120225, 0.0, 565.641390801, -0.0487921938297, 0.0, 35.1392249242, 0.0, 0.0,
      -440354.539251,
    ],
  ],
  [
    [-12.21836377045467, 0.009760136611097812, 0.8090030394314466],
    [
      -0.165923840836, 0.00976013613954, -15.9972121581, 0.00979319239767, -4.71556471962e-10, 0.999999903262,
      6.94832419087e-12, 103.054774151, 0.982887592006, -0.0263140470868,
    ],
  ],
  [
    [3.7069773804151924, 0.010876970029911346, Infinity],
    [
      -0.00696729482908, 0.00701406061478, -0.000914058113242, 0.0, -0.00308030607789, 0.364402258175, 0.0,
      32.7982358836, 0.0, 0.0,
    ],
  ],
])("Fisher's tail at %j agrees with mpmath", (at, expected) => {
  for (const [k, by] of ["", "V", "A", "B", "VV", "VA", "VB", "AA", "AB", "BB"].entries()) {
    const allowed = 1e-9 * Math.abs(expected[k]) + 1e-13 * Math.abs(expected[0]);
    expect(Math.abs(evaluate(`fisher${by}`, ...at) - expected[k]), by).toBeLessThanOrEqual(allowed);
  }
});

const magnitude = (from, to) => fc.integer({ min: 100 * from, max: 100 * to }).map((k) => 10 ** (k / 100));

test("the continued fraction and the quadrature agree", () => {
  const shape = fc.oneof(magnitude(-3, 9), fc.constant(Infinity));
  fc.assert(
    fc.property(magnitude(-3, 1.5), shape, shape, (deviations, a, b) => {
      const v = -deviations / Math.sqrt(Math.min(a, b));
      const quick = Math.min(a, b) < Infinity ? byFraction(v, a, b) : undefined;
      fc.pre(quick !== undefined);
      const whole = integrate(v, a, b);
      expect(Math.abs(quick.value - whole.value)).toBeLessThan(1e-12 * (1 - whole.value));
      expect(quick.v / whole.v).toBeCloseTo(1, 11);
    }),
    { numRuns: 1000 },
  );
});

test("every operation gives a number at any operands, and NaN at NaN", () => {
  const edge = fc.constantFrom(0, 1, 2, 5e-324, Number.MAX_VALUE, Infinity);
  const size = fc.oneof(edge, magnitude(-300, 300), magnitude(-3, 3));
  const operand = fc.tuple(size, fc.nat(3)).map(([value, sign]) => (sign === 0 ? -value : value));
  for (const operation of Object.keys(OPERATIONS)) {
    const count = arityOf(operation);
    expect(evaluate(operation, ...new Array(count).fill(NaN)), operation).toBeNaN();
    for (const operands of fc.sample(fc.tuple(operand, operand, operand), 200)) {
      if (/polygamma|stirling/.test(operation)) operands[count - 1] = 1;
      expect(evaluate(operation, ...operands), `${operation}(${operands})`).toBeTypeOf("number");
    }
  }
});

test("computingWith lends its Apply for one call, even if that throws", () => {
  const apply = () => 0;
  expect(computingWith(apply, currentApply)).toBe(apply);
  expect(() => computingWith(apply, () => JSON.parse(""))).toThrow();
  expect(currentApply()).toBe(evaluate);
});
