// The distributions of counts. As in R, a number within a rounding error of a whole one is taken as whole, and any other
// number has probability 0.
import type { Algebra, Value } from "../graph/algebra.js";
import {
  AS_INFINITE,
  type Family,
  fisher,
  fromLogUpper,
  isOffHalfLine,
  LARGE,
  logPoisson,
  logSplit,
  unlessOutside,
} from "./family.js";

const ROUNDING = 1e-7;

function isNoCount(m: Algebra, x: Value): Value {
  const isFraction = m.less(ROUNDING, m.at("abs", m.sub(x, m.at("round", x))));
  return m.select(isOffHalfLine(m, x), 1, isFraction);
}

/** How many of 0, 1, 2, … are at most x. */
function countUpTo(m: Algebra, x: Value): Value {
  return m.select(m.less(x, 0), 0, m.add(m.at("floor", m.add(x, ROUNDING)), 1));
}

/** `v`, or the infinity that gives probability 0 where no count is included and 1 where all are. */
function clamped(m: Algebra, v: Value, included: Value, excluded: Value, parameter: Value): Value {
  const everything = m.select(parameter, Infinity, Infinity);
  return m.select(included, m.select(excluded, v, everything), m.neg(everything));
}

function chance(m: Algebra, p: Value): Value {
  return m.select(m.add(m.less(p, 0), m.less(1, p)), NaN, p);
}

export const pois: Family = {
  parameters: ["lambda"],
  required: 1,
  logDensity(m, [x, lambda]) {
    const mean = m.nonnegative(lambda);
    return unlessOutside(m, isNoCount(m, x), logPoisson(m, m.at("round", x), mean), mean);
  },
  probability(m, [x, lambda], flags) {
    const [count, mean] = [countUpTo(m, x), m.nonnegative(lambda)];
    return fisher(
      m,
      clamped(m, m.at("logRatio", count, mean), count, m.less(x, Infinity), mean),
      Infinity,
      count,
      flags,
    );
  },
};

function trials(m: Algebra, size: Value): Value {
  return m.select(isNoCount(m, size), NaN, m.at("round", size));
}

export const binom: Family = {
  parameters: ["size", "prob"],
  required: 2,
  logDensity(m, [x, size, p]) {
    const [n, successes] = [trials(m, size), m.at("round", x)];
    const failures = m.sub(n, successes);
    // The logarithms are taken of p itself, so that log(plogis(…)) is simplified. They are NaN if p is out of range.
    const ways = m.neg(m.add(m.at("log1p", n), m.at("lbeta", m.add(successes, 1), m.add(failures, 1))));
    const kernel = m.add(m.weigh(successes, m.log(p)), m.weigh(failures, m.logRest(p)));
    const textbook = m.add(m.select(m.mul(successes, failures), ways, 0), kernel);
    const inside = m.select(m.less(LARGE, n), logSplit(m, successes, failures, chance(m, p), m.sub(1, p)), textbook);
    return unlessOutside(m, m.add(isNoCount(m, x), m.less(failures, 0)), inside, chance(m, p));
  },
  probability(m, [x, size, p], flags) {
    const included = countUpTo(m, x);
    const excluded = m.at("max", m.sub(m.add(trials(m, size), 1), included), 0);
    const v = m.sub(m.at("logRatio", included, excluded), m.at("logit", p));
    return fisher(m, clamped(m, v, included, excluded, chance(m, p)), excluded, included, flags);
  },
};

function positiveChance(m: Algebra, p: Value): Value {
  return chance(m, m.positive(p));
}

export const geom: Family = {
  parameters: ["prob"],
  required: 1,
  logDensity(m, [x, prob]) {
    const p = positiveChance(m, prob);
    return unlessOutside(m, isNoCount(m, x), m.add(m.log(p), m.weigh(m.at("round", x), m.logRest(p))), p);
  },
  probability: (m, [x, p], flags) => fromLogUpper(m, m.weigh(countUpTo(m, x), m.logRest(positiveChance(m, p))), flags),
};

/** The size, and the odds of a failure, from either way to give the negative binomial distribution. */
function sizeAndOdds(m: Algebra, [, given, prob, mu]: readonly Value[]): [size: Value, odds: Value] {
  if (mu === undefined) return [m.positive(given), m.div(m.sub(1, prob), positiveChance(m, prob))];
  const size = m.at("min", m.positive(given), AS_INFINITE);
  return [size, m.div(m.nonnegative(mu), size)];
}

export const nbinom: Family = {
  parameters: ["size", "prob", "mu"],
  required: 1,
  either: { names: ["prob", "mu"], isRequired: true },
  logDensity(m, args) {
    const [size, odds] = sizeAndOdds(m, args);
    const x = m.at("round", args[0]);
    const whole = m.add(1, odds);
    const [p, q] = [m.div(1, whole), m.div(odds, whole)];
    const ways = m.select(x, m.neg(m.add(m.log(x), m.at("lbeta", size, x))), 0);
    const textbook = m.add(ways, m.sub(m.weigh(x, m.log(q)), m.mul(size, m.at("log1p", odds))));
    const forLarge = m.sub(logSplit(m, size, x, p, q), m.at("log1p", m.div(x, size)));
    return unlessOutside(m, isNoCount(m, args[0]), m.select(m.less(LARGE, x), forLarge, textbook), size, odds);
  },
  probability(m, args, flags) {
    const [size, odds] = sizeAndOdds(m, args);
    const count = countUpTo(m, args[0]);
    const v = m.at("logRatio", count, m.mul(size, odds));
    return fisher(m, clamped(m, v, count, m.less(count, Infinity), odds), size, count, flags);
  },
};
