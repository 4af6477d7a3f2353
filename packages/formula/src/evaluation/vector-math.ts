// The operations that have a form for pairs of rows. The elementary functions reduce their argument and sum a Taylor
// series, and are right to a few units in the last place. Each one requires an ordinary argument, and leaves zeros,
// infinities, NaN and the like to the functions of `Math`.
import type { Operation } from "@arcopt/core/operations";
import type { Loop, Pair } from "./assembler.js";

/** Adding this rounds a number to a whole one, which can then be read from the low bits of the sum. */
const ROUNDER = 6755399441055744;

/** ln 2 and π/2 as sums, whose leading terms are so short that their products with a whole number are exact. */
const LN2 = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

/** Within these limits no result overflows or becomes subnormal, and the reductions are exact. */
const MAX_EXPONENT = 708;
const MAX_MAGNITUDE = 1e300;
const MAX_ANGLE = 1e5;
/** Below this the exponential is 0. */
const UNDERFLOW = -746;

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** Σ coefficient(k) · xᵏ by Estrin's scheme, whose products do not wait for one another as Horner's do. */
function series({ at }: Loop, x: Pair, length: number, coefficient: (k: number) => number): Pair {
  let terms: (Pair | number)[] = Array.from({ length }, (_, k) => coefficient(k));
  for (let power = x; terms.length > 1; power = at("multiply", power, power)) {
    terms = terms.flatMap((term, k, all) => {
      if (k % 2 === 1) return [];
      return [k + 1 < all.length ? at("add", term, at("multiply", all[k + 1], power)) : term];
    });
  }
  return terms[0] as Pair;
}

/** Writes x as n·period + rest. `rounded` is n + `ROUNDER`. */
function reduce({ at }: Loop, x: Pair, period: readonly number[]): { rounded: Pair; rest: Pair } {
  const rounded = at("add", at("multiply", x, 1 / (period[0] + period[1])), ROUNDER);
  const n = at("subtract", rounded, ROUNDER);
  return { rounded, rest: period.reduce((rest, part) => at("subtract", rest, at("multiply", n, part)), x) };
}

/** 2ⁿ·exp(rest), for |rest| ≤ ½ ln 2. */
function scaledExp(loop: Loop, rounded: Pair, rest: Pair): Pair {
  const { at } = loop;
  const higher = series(loop, rest, 12, (k) => 1 / factorial(k + 2));
  const value = at("add", 1, at("add", rest, at("multiply", at("multiply", rest, rest), higher)));
  return at("intAdd", value, loop.shift(rounded, 52));
}

function exp(loop: Loop, x: Pair): Pair {
  const { at } = loop;
  // Rows far from a narrow peak underflow, and are too common to leave to `Math`.
  const isZero = at("less", x, UNDERFLOW);
  loop.require(at("or", isZero, at("less", at("abs", x), MAX_EXPONENT)));
  const { rounded, rest } = reduce(loop, x, LN2);
  return at("andNot", scaledExp(loop, rounded, rest), isZero);
}

/** Writes log x as n·ln 2 + rest, by the series of 2·atanh s for the mantissa (1 + s) / (1 − s). */
function splitLog(loop: Loop, x: Pair): { n: Pair; rest: Pair } {
  const { at } = loop;
  loop.require(at("and", at("less", 1 / MAX_MAGNITUDE, x), at("less", x, MAX_MAGNITUDE)));
  const exponent = loop.shift(at("multiply", x, Math.SQRT2), -52);
  const n = at("subtract", at("or", exponent, 2 ** 52), 2 ** 52 + 1023);
  const f = at("subtract", at("intAdd", at("intSubtract", x, loop.shift(exponent, 52)), 1), 1);
  const s = at("divide", f, at("add", f, 2));
  const square = at("multiply", s, s);
  const higher = series(loop, square, 10, (k) => 2 / (2 * k + 3));
  return { n, rest: at("subtract", f, at("multiply", s, at("subtract", f, at("multiply", square, higher)))) };
}

function log(loop: Loop, x: Pair): Pair {
  const { at } = loop;
  const { n, rest } = splitLog(loop, x);
  return at("add", at("multiply", n, LN2[0]), at("add", rest, at("multiply", n, LN2[1])));
}

/** The second term gives back what the sum 1 + x has rounded away. */
function log1p(loop: Loop, x: Pair): Pair {
  const { at } = loop;
  const sum = at("add", x, 1);
  return at("add", log(loop, sum), at("divide", at("subtract", x, at("subtract", sum, 1)), sum));
}

/** 2^(y·n) · exp(y·rest). With y split in two, the large part of the exponent is exact, so the error is about |y| units. */
function pow(loop: Loop, x: Pair, y: Pair): Pair {
  const { at } = loop;
  const { n, rest } = splitLog(loop, x);
  const head = loop.shift(loop.shift(y, -12), 12);
  const large = at("multiply", head, n);
  const small = at(
    "add",
    at("multiply", at("subtract", y, head), n),
    at("multiply", at("multiply", y, rest), Math.LOG2E),
  );
  const exponent = at("add", large, small);
  loop.require(at("less", at("abs", exponent), MAX_EXPONENT * Math.LOG2E));
  const rounded = at("add", exponent, ROUNDER);
  const fraction = at("add", at("subtract", large, at("subtract", rounded, ROUNDER)), small);
  return scaledExp(loop, rounded, at("multiply", fraction, Math.LN2));
}

/** The sine of x plus so many quarter turns. */
function sine(loop: Loop, x: Pair, quarters: number): Pair {
  const { at } = loop;
  loop.require(at("less", at("abs", x), MAX_ANGLE));
  const { rounded, rest } = reduce(loop, x, HALF_PI);
  const square = at("multiply", rest, rest);
  const tail = (first: number) => series(loop, square, 8, (k) => (k % 2 === 0 ? -1 : 1) / factorial(first + 2 * k));
  const sin = at("add", rest, at("multiply", at("multiply", rest, square), tail(3)));
  const cos = at("add", 1, at("multiply", square, tail(2)));
  // The lowest bit of the quadrant chooses between the two, and the next one is the sign.
  const quadrant = at("add", rounded, quarters);
  const isOdd = at("intSubtract", 0, loop.shift(loop.shift(quadrant, 63), -63));
  return at("xor", at("blend", cos, sin, isOdd), at("and", loop.shift(quadrant, 62), -0));
}

/** `value`, or NaN in the rows where `isNumber` fails. */
function ifNumber({ at }: Loop, isNumber: Pair, value: Pair): Pair {
  return at("blend", value, NaN, isNumber);
}

function direct(instruction: Parameters<Loop["at"]>[0]) {
  return ({ at }: Loop, ...operands: Pair[]) => at(instruction, ...operands);
}

export const VECTOR_FORMS: Partial<Record<Operation, (loop: Loop, ...operands: Pair[]) => Pair>> = {
  add: /* @__PURE__ */ direct("add"),
  subtract: /* @__PURE__ */ direct("subtract"),
  multiply: /* @__PURE__ */ direct("multiply"),
  divide: /* @__PURE__ */ direct("divide"),
  negate: /* @__PURE__ */ direct("negate"),
  abs: /* @__PURE__ */ direct("abs"),
  sqrt: /* @__PURE__ */ direct("sqrt"),
  min: /* @__PURE__ */ direct("min"),
  max: /* @__PURE__ */ direct("max"),
  ceil: /* @__PURE__ */ direct("ceil"),
  floor: /* @__PURE__ */ direct("floor"),
  trunc: /* @__PURE__ */ direct("trunc"),
  chain: ({ at }, a, b) => at("and", at("multiply", a, b), at("and", at("unequal", a, 0), at("unequal", b, 0))),
  weigh(loop, a, b) {
    const product = loop.at("multiply", a, b);
    loop.require(loop.at("equal", product, product));
    return product;
  },
  less(loop, a, b) {
    const isLess = loop.at("less", a, b);
    return ifNumber(loop, loop.at("or", isLess, loop.at("atMost", b, a)), loop.at("and", isLess, 1));
  },
  select: (loop, test, yes, no) =>
    ifNumber(loop, loop.at("equal", test, test), loop.at("blend", no, yes, loop.at("equal", test, 0))),
  exp,
  log,
  log1p,
  pow,
  sin: (loop, x) => sine(loop, x, 0),
  cos: (loop, x) => sine(loop, x, 1),
  plogis: (loop, z) => loop.at("divide", 1, loop.at("add", 1, exp(loop, loop.at("negate", z)))),
  softplus(loop, z) {
    const { at } = loop;
    return at("add", at("max", z, 0), log1p(loop, exp(loop, at("negate", at("abs", z)))));
  },
};
