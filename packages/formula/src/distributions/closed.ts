// The continuous distributions that need no incomplete gamma or beta function.
import { LOG_SQRT_2PI } from "@arcopt/core/operations";
import type { Algebra, Value } from "../graph/algebra.js";
import type { Flags } from "../language/definition.js";
import { type Family, fromLogUpper, isOffHalfLine, toLogUpper, unlessOutside } from "./family.js";

/** A distribution that is symmetric about 0, given by its lower tail. */
interface Standard {
  logDensity(m: Algebra, z: Value): Value;
  probability(m: Algebra, z: Value, log: boolean): Value;
  quantile(m: Algebra, p: Value, log: boolean): Value;
}

function located(parameters: string[], standard: Standard): Required<Omit<Family, "either">> {
  return {
    parameters,
    required: 0,
    logDensity(m, [x, location = 0, scale = 1]) {
      return m.sub(standard.logDensity(m, m.div(m.sub(x, location), m.positive(scale))), m.log(scale));
    },
    probability(m, [x, location = 0, scale = 1], { log, upper }) {
      const z = m.div(m.sub(x, location), m.positive(scale));
      return standard.probability(m, upper ? m.neg(z) : z, log);
    },
    quantile(m, [p, location = 0, scale = 1], { log, upper }) {
      const distance = m.mul(m.positive(scale), standard.quantile(m, p, log));
      return upper ? m.sub(location, distance) : m.add(location, distance);
    },
  };
}

export const norm = /* @__PURE__ */ located(["mean", "sd"], {
  logDensity: (m, z) => m.sub(m.mul(m.mul(-0.5, z), z), LOG_SQRT_2PI),
  probability: (m, z, log) => m.at(log ? "logPnorm" : "pnorm", z),
  quantile: (m, p, log) => m.at(log ? "qnormOfLog" : "qnorm", p),
});

export const logis = /* @__PURE__ */ located(["location", "scale"], {
  logDensity: (m, z) => m.neg(m.add(m.at("softplus", z), m.at("softplus", m.neg(z)))),
  probability: (m, z, log) => (log ? m.neg(m.at("softplus", m.neg(z))) : m.at("plogis", z)),
  quantile: (m, p, log) => (log ? m.sub(p, m.at("log1mexp", p)) : m.at("logit", p)),
});

export const cauchy = /* @__PURE__ */ located(["location", "scale"], {
  logDensity: (m, z) => m.sub(-Math.log(Math.PI), m.at("log1pSquare", z)),
  probability(m, z, log) {
    const below = (at: Value) => m.div(m.at("atan2", 1, m.neg(at)), Math.PI);
    return log ? m.select(m.less(0, z), m.logRest(below(m.neg(z))), m.log(below(z))) : below(z);
  },
  quantile(m, given, log) {
    const p = m.nonnegative(log ? m.at("exp", given) : given);
    const q = m.nonnegative(log ? m.at("abs", m.nonnegative(m.neg(m.at("expm1", given)))) : m.sub(1, given));
    const tan = (turns: Value) => m.at("tan", m.mul(Math.PI, turns));
    // Each third of the range takes the tangent of a small angle, which is accurate.
    const outer = m.select(m.less(p, q), m.div(-1, tan(p)), m.div(1, tan(q)));
    return m.select(m.less(m.at("min", p, q), 1 / 3), outer, tan(m.sub(p, 0.5)));
  },
});

export const lnorm: Family = {
  parameters: ["meanlog", "sdlog"],
  required: 0,
  logDensity(m, [x, mean = 0, sd = 1]) {
    const inside = m.sub(norm.logDensity(m, [m.log(x), mean, sd]), m.log(x));
    return unlessOutside(m, m.sub(1, m.less(0, x)), inside, mean, m.positive(sd));
  },
  probability: (m, [x, mean, sd], flags) => norm.probability(m, [m.log(m.at("max", x, 0)), mean, sd], flags),
  quantile: (m, args, flags) => m.at("exp", norm.quantile(m, args, flags)),
};

export const exp: Family = {
  parameters: ["rate"],
  required: 0,
  logDensity(m, [x, given = 1]) {
    const rate = m.nonnegative(given);
    return unlessOutside(m, m.less(x, 0), m.sub(m.log(rate), m.mul(rate, x)), rate);
  },
  probability: (m, [x, rate = 1], flags) =>
    fromLogUpper(m, m.neg(m.mul(m.nonnegative(rate), m.at("max", x, 0))), flags),
  quantile: (m, [p, rate = 1], flags) => m.div(m.sub(0, toLogUpper(m, p, flags)), m.nonnegative(rate)),
};

export const weibull: Family = {
  parameters: ["shape", "scale"],
  required: 1,
  logDensity(m, [x, givenShape, givenScale = 1]) {
    const [shape, scale] = [m.positive(givenShape), m.positive(givenScale)];
    const z = m.div(x, scale);
    const inside = m.add(m.log(m.div(shape, scale)), m.sub(m.weigh(m.sub(shape, 1), m.log(z)), m.at("pow", z, shape)));
    return unlessOutside(m, isOffHalfLine(m, x), inside, shape, scale);
  },
  probability(m, [x, shape, scale = 1], flags) {
    const z = m.div(m.at("max", x, 0), m.positive(scale));
    return fromLogUpper(m, m.neg(m.at("pow", z, m.positive(shape))), flags);
  },
  quantile(m, [p, shape, scale = 1], flags) {
    return m.mul(m.positive(scale), m.at("pow", m.sub(0, toLogUpper(m, p, flags)), m.div(1, m.positive(shape))));
  },
};

export const unif: Family = {
  parameters: ["min", "max"],
  required: 0,
  logDensity(m, [x, min = 0, max = 1]) {
    const width = m.positive(m.sub(max, min));
    return unlessOutside(m, m.add(m.less(x, min), m.less(max, x)), m.neg(m.log(width)), width);
  },
  probability(m, [x, min = 0, max = 1], { log, upper }: Flags) {
    const width = m.positive(m.sub(max, min));
    const share = (part: Value) => m.at("min", m.at("max", m.div(part, width), 0), 1);
    const [below, above] = [share(m.sub(x, min)), share(m.sub(max, x))];
    const [asked, other] = upper ? [above, below] : [below, above];
    return log ? m.select(m.less(asked, other), m.log(asked), m.logRest(other)) : asked;
  },
  quantile(m, [given, min = 0, max = 1], { log, upper }) {
    const p = m.nonnegative(log ? m.at("exp", given) : given);
    const q = m.nonnegative(log ? m.neg(m.at("expm1", given)) : m.sub(1, given));
    const [below, above] = upper ? [q, p] : [p, q];
    const width = m.positive(m.sub(max, min));
    return m.select(m.less(below, above), m.add(min, m.mul(below, width)), m.sub(max, m.mul(above, width)));
  },
};
