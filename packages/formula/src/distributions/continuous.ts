// The continuous distributions whose probabilities are incomplete gamma and beta functions. Each is a change of
// variable away from the distribution of log F, which the operation `fisher` integrates.
import type { Algebra, Value } from "../graph/algebra.js";
import {
  AS_INFINITE,
  type Family,
  fisher,
  fisherQuantile,
  isOffHalfLine,
  LARGE,
  logPoisson,
  logSplit,
  unlessOutside,
} from "./family.js";

function rateOf(m: Algebra, [, , rate = 1, scale]: readonly Value[]): Value {
  return m.positive(scale === undefined ? rate : m.div(1, scale));
}

export const gamma: Required<Family> = {
  parameters: ["shape", "rate", "scale"],
  required: 1,
  either: { names: ["rate", "scale"], isRequired: false },
  logDensity(m, args) {
    const [x, shape, rate] = [args[0], m.positive(args[1]), rateOf(m, args)];
    const inside = m.add(logPoisson(m, shape, m.mul(x, rate)), m.sub(m.log(shape), m.log(x)));
    const atZero = m.add(m.weigh(m.sub(shape, 1), -Infinity), m.log(rate));
    return unlessOutside(m, isOffHalfLine(m, x), m.select(x, inside, atZero), shape, rate);
  },
  probability(m, args, flags) {
    const shape = m.positive(args[1]);
    const v = m.at("logRatio", m.mul(m.at("max", args[0], 0), rateOf(m, args)), shape);
    return fisher(m, v, shape, Infinity, flags);
  },
  quantile(m, args, flags) {
    const [p, shape] = args;
    return m.mul(m.div(shape, rateOf(m, args)), m.at("exp", fisherQuantile(m, p, shape, Infinity, flags)));
  },
};

export const chisq: Family = {
  parameters: ["df", "ncp"],
  required: 1,
  logDensity: (m, [x, df]) => gamma.logDensity(m, [x, m.mul(0.5, df), 0.5]),
  probability: (m, [x, df], flags) => gamma.probability(m, [x, m.mul(0.5, df), 0.5], flags),
  quantile: (m, [p, df], flags) => gamma.quantile(m, [p, m.mul(0.5, df), 0.5], flags),
};

/** The logarithm of pᵃ·qᵇ / B(a, b). */
function logBetaKernel(m: Algebra, a: Value, b: Value, p: Value, q: Value): Value {
  return m.add(logSplit(m, a, b, p, q), m.log(m.div(m.mul(a, b), m.add(a, b))));
}

export const beta: Family = {
  parameters: ["shape1", "shape2", "ncp"],
  required: 2,
  logDensity(m, [x, shape1, shape2]) {
    const [a, b] = [m.positive(shape1), m.positive(shape2)];
    const [logP, logQ] = [m.log(x), m.logRest(x)];
    const textbook = m.sub(m.add(m.weigh(m.sub(a, 1), logP), m.weigh(m.sub(b, 1), logQ)), m.at("lbeta", a, b));
    const forLarge = m.sub(logBetaKernel(m, a, b, x, m.sub(1, x)), m.add(logP, logQ));
    const isLarge = m.mul(m.less(LARGE, m.at("min", a, b)), m.mul(m.less(0, x), m.less(x, 1)));
    return unlessOutside(m, m.add(m.less(x, 0), m.less(1, x)), m.select(isLarge, forLarge, textbook), a, b);
  },
  probability(m, [x, shape1, shape2], flags) {
    const [a, b] = [m.positive(shape1), m.positive(shape2)];
    const logOdds = m.select(m.less(x, 0), -Infinity, m.select(m.less(1, x), Infinity, m.at("logit", x)));
    return fisher(m, m.sub(logOdds, m.at("logRatio", a, b)), a, b, flags);
  },
  quantile: (m, [p, a, b], flags) => m.at("plogis", m.add(fisherQuantile(m, p, a, b, flags), m.at("logRatio", a, b))),
};

/** Half of a number of degrees of freedom, which may be infinite. */
function halfOf(m: Algebra, df: Value): Value {
  return m.mul(0.5, m.at("min", m.positive(df), AS_INFINITE));
}

export const f: Family = {
  parameters: ["df1", "df2", "ncp"],
  required: 2,
  logDensity(m, [x, df1, df2]) {
    const [a, b] = [halfOf(m, df1), halfOf(m, df2)];
    const odds = m.mul(x, m.div(a, b));
    const whole = m.add(1, odds);
    const inside = m.sub(logBetaKernel(m, a, b, m.div(odds, whole), m.div(1, whole)), m.log(x));
    return unlessOutside(m, isOffHalfLine(m, x), m.select(x, inside, m.weigh(m.sub(a, 1), -Infinity)), a, b);
  },
  probability: (m, [x, df1, df2], flags) => fisher(m, m.log(m.at("max", x, 0)), halfOf(m, df1), halfOf(m, df2), flags),
  quantile: (m, [p, df1, df2], flags) => m.at("exp", fisherQuantile(m, p, halfOf(m, df1), halfOf(m, df2), flags)),
};

/** If T has Student's distribution on ν degrees of freedom, 2·asinh(T / √ν) is log F on ν and ν (Cacoullos, 1965). */
export const t: Family = {
  parameters: ["df", "ncp"],
  required: 1,
  logDensity(m, [x, df]) {
    const half = halfOf(m, df);
    const root = m.at("sqrt", m.mul(2, half));
    const constant = m.add(m.log(root), m.at("lbeta", half, 0.5));
    return m.sub(m.mul(m.sub(-0.5, half), m.at("log1pSquare", m.div(x, root))), constant);
  },
  probability(m, [x, df], flags) {
    const half = halfOf(m, df);
    return fisher(m, m.mul(2, m.at("asinh", m.div(x, m.at("sqrt", m.mul(2, half))))), half, half, flags);
  },
  quantile(m, [p, df], flags) {
    const half = halfOf(m, df);
    return m.mul(m.at("sqrt", m.mul(2, half)), m.at("sinh", m.mul(0.5, fisherQuantile(m, p, half, half, flags))));
  },
};
