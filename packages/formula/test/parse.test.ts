import { describe, expect, test } from "vitest";
import { FormulaError, formula } from "../src/index.js";

const value = (text, x = []) => formula(text).f(x);

function mistake(text, options) {
  try {
    formula(text, options);
  } catch (error) {
    expect(error).toBeInstanceOf(FormulaError);
    return error;
  }
  throw new Error(`"${text}" was accepted`);
}

describe("syntax", () => {
  test.each([
    ["2^3^2", 512],
    ["2**3**2", 512],
    ["-3^2", -9],
    ["(-3)^2", 9],
    ["2^-1", 0.5],
    ["2^-1^2 * 4", 2],
    ["1 - 2 - 3", -4],
    ["8 / 4 / 2", 1],
    ["1 + 2 * -3", -5],
    ["--+2", 2],
    ["1e-3 + .5 + 2. + 1E+2", 102.501],
    ["cos(pi) + cos(π)", -2],
    ["Math.max(1, 5, 2) + np.sqrt(4) * Math.cos(Math.PI)", 3],
    ["log(8, 2)", 3],
    ["(1 < 2) + (2 <= 2) + (1 > 2) + (1 >= 2) + (3 == 3) + (3 != 3)", 3],
    ["1 + 1 < 3", 1],
    ["log(base = 2, 8)", 3],
    ["ifelse(no = 1, test = 2 == 2, 5)", 5],
    ["np.round(2.5) + 10 * np.round(-3.5) + 100 * Math.round(2.5)", 262],
    ["np.arctan2(0, 1) + pmax(1, 2) + ceiling(0.2)", 3],
    ["ifelse(2 > 1, 7, sqrt(-1))", 7],
  ])("%s is %d", (text, expected) => expect(value(text)).toBeCloseTo(expected, 12));

  test.each([
    ["\uFEFF3\u00A0−\u20091", 2],
    ["3 – 1", 2],
    ["1e−1", 0.1],
    ["1 +\r\n\t2\r\n", 3],
    ["2 × 3 · 4 ÷ 6", 4],
    ["−3² + 2⁻¹", -8.5],
    ["(1 ≤ 2) + (1 ≥ 2) + (1 ≠ 2)", 2],
  ])("pasted text %j is %d", (text, expected) => expect(value(text)).toBe(expected));

  test("names may be dotted, Greek, subscripted or quoted", () => {
    const { variables } = formula("Petal.Length * μ₁ + `dose (mg)` + größe + _a.1");
    expect(variables).toEqual(["Petal.Length", "μ₁", "dose (mg)", "größe", "_a.1"]);
  });

  test("an accent matches whether it is one character or two", () => {
    const [one, two] = ["dur\u00e9e", "dure\u0301e"];
    expect(formula(`${one} * ${two}`).variables).toEqual([one]);
    expect(formula(`2 * ${one}`, { variables: [two] }).f([3])).toBe(6);
    expect(formula(`${two} - ${one}`, { variables: [one, two] }).f([1, 3])).toBe(2);
  });

  test("a name with brackets is ordinary where it is one of the variables", () => {
    const variables = ["a[1]", "a[high dose]", "a[b]", "b"];
    expect(formula("a[1] + a[ high dose ] * a['high dose'] + a[b]", { variables }).f([1, 3, 20, 0])).toBe(30);
    expect(mistake("a[high dos]", { variables }).reason).toMatch(/Did you mean "a\[high dose\]"/);
  });

  test("the names of JavaScript are ordinary names", () => {
    const objective = formula("constructor + 2 * __proto__ + this * true + toString");
    expect(objective.variables).toEqual(["constructor", "__proto__", "this", "true", "toString"]);
    expect(objective.f([1, 2, 3, 4, 5])).toBe(22);
    expect(mistake("constructor(1)").reason).toMatch(/Unknown function/);
  });

  test("variables sets the order, may be unused, and may take the name of a constant or a function", () => {
    expect(formula("y - x").variables).toEqual(["y", "x"]);
    expect([...formula("y - x", { variables: ["x", "y", "z"] }).gradient([0, 0, 0])]).toEqual([-1, 1, 0]);
    expect(formula("pi * gamma(gamma)", { variables: ["pi", "gamma"] }).f([2, 4])).toBe(12);
  });
});

describe("mistakes", () => {
  test.each([
    ["", 0, 0, /empty/],
    ["x +", 3, 0, /ends too early/],
    ["x + * y", 4, 1, /before "\*"/],
    ["2 * (x + 1", 4, 1, /never closed/],
    ["exp(x", 0, 3, /never closed/],
    ["x + 1)", 5, 1, /never opened/],
    ["2x", 1, 1, /operator.*"x"/],
    ["(x)(y)", 3, 1, /operator/],
    ["1 + sqr(x)", 4, 3, /"sqrt"/],
    ["b(1 - x)", 0, 1, /b \* \(/],
    ["1 + exp(x, y)", 4, 3, /1 argument, not 2/],
    ["max()", 0, 3, /2 or more arguments, not 0/],
    ["max(1, )", 7, 1, /Expected a number/],
    ["0,5 * x", 1, 1, /decimals with a point/],
    ["x[1]", 0, 4, /x1/],
    ["x[1", 0, 3, /never closed/],
    ["[x]", 0, 1, /round parentheses/],
    ["dnorm(x, sigma = 2)", 9, 5, /no argument "sigma".*mean, sd, log/],
    ["dnorm(x, sd = 1, sd = 2)", 17, 2, /"sd" twice/],
    ["dnorm(mean = 1)", 0, 5, /needs the argument "x"/],
    ["dnorm(x, log = y)", 9, 3, /TRUE or FALSE/],
    ["dnorm(x, TRUE, 1)", 15, 1, /no place/],
    ["max(x, a = 1)", 7, 1, /by position/],
    ["dt(x, 3, 1)", 0, 2, /noncentral/],
    ["dgamma(x, 1, 2, scale = 3)", 0, 6, /not both/],
    ["dnbinom(x, 1)", 0, 7, /needs "prob" or "mu"/],
    ["x == 'a'", 5, 3, /column of data/],
    ["0 < x < 1", 6, 1, /do not chain/],
    ["1e999", 0, 5, /too large/],
    ["x % 2", 2, 1, /U\+0025/],
    ["x + 😀", 4, 2, /U\+1F600/],
    ["'a b' + 1", 0, 5, /backticks/],
    ["(y >= 1) ~ x", 9, 1, /call fit/],
  ])("%j", (text, position, length, reason) => {
    const error = mistake(text);
    expect(error.reason).toMatch(reason);
    expect(error).toMatchObject({ position, length });
  });

  test("an unknown name gets a suggestion, and the message points at it in its own line", () => {
    const { message } = mistake("alpha +\r\n2 * alhpa + 1\r\n+ 3", { variables: ["alpha"] });
    expect(message).toMatch(/"alpha".*position 13.*\n {2}2 \* alhpa \+ 1\n {6}\^{5}$/);
    expect(mistake("e^x", { variables: ["x"] }).reason).toMatch(/exp\(x\)/);
  });

  test("long or deep text is refused, but a long sum is not deep", () => {
    expect(mistake("x+".repeat(50_001)).reason).toMatch(/longer than 100000/);
    for (const opening of ["(", "-", "x^", "exp("]) expect(mistake(opening.repeat(20_000)).reason).toMatch(/200 deep/);
    expect(formula(`${"x+".repeat(49_000)}x`).gradient([1])[0]).toBe(49_001);
  });

  test("the limits hold exactly", () => {
    for (const [open, close] of [
      ["(", ")"],
      ["abs(", ")"],
      ["1^", ""],
      ["+", ""],
    ]) {
      const nested = (depth) => `${open.repeat(depth)}1${close.repeat(depth)}`;
      expect(value(nested(200))).toBe(1);
      expect(mistake(nested(201)).reason).toMatch(/200 deep/);
    }
    const ofLength = (length) => `\`${"😀".repeat(length - 2)}\``;
    expect(value(ofLength(100_000), [3])).toBe(3);
    expect(mistake(ofLength(100_001)).reason).toMatch(/longer than/);
  });

  test("a very long name gives a short error", () => {
    const [a, b] = ["a", "b"].map((letter) => letter.repeat(45_000));
    for (const text of [a, `${a}(1)`, `${a}(`, `1 ${a}`, `${a}[${b}]`, `${a}[`, `exp(${a} = 1)`, "9".repeat(9000)]) {
      expect(mistake(text, { variables: [b] }).message.length).toBeLessThan(500);
    }
  });

  test("bad arguments are named", () => {
    expect(() => formula(3)).toThrow(/must be a string/);
    expect(() => formula("x", { variable: ["x"] })).toThrow(/"variables"/);
    expect(() => formula("x", { variables: "x" })).toThrow(/array/);
    expect(() => formula("x", { variables: ["x", "x"] })).toThrow(/twice/);
    expect(() => formula("e^x").f([1])).toThrow(/\(e, x\).*length 2, not 1/);
  });
});
