// The special functions and R's distributions as plain functions. They run the definitions that formulas use.
import { plain } from "./call.js";

/** What may follow a function's required arguments: numbers and flags by position, and an object of them by name. */
type Rest<Name extends string, Flag extends string> = (
  | number
  | boolean
  | ({ readonly [name in Name]?: number | undefined } & { readonly [flag in Flag]?: boolean | undefined })
)[];

/** R's function for a density, as in `dnorm(x, mean, sd, { log: true })`. */
export type Density<Name extends string> = (x: number, ...rest: Rest<Name, "log">) => number;

/** R's function for a probability or a quantile, as in `pnorm(q, mean, sd, { lowerTail: false, logP: true })`. */
export type TailFunction<Name extends string> = (at: number, ...rest: Rest<Name, "lowerTail" | "logP">) => number;

/** The gamma function. */
export const gamma: (x: number) => number = /* @__PURE__ */ plain("gamma");
/** The logarithm of the absolute value of the gamma function. */
export const lgamma: (x: number) => number = /* @__PURE__ */ plain("lgamma");
/** The derivative of `lgamma`. */
export const digamma: (x: number) => number = /* @__PURE__ */ plain("digamma");
/** The derivative of `digamma`. */
export const trigamma: (x: number) => number = /* @__PURE__ */ plain("trigamma");
/** The logarithm of the beta function. */
export const lbeta: (a: number, b: number) => number = /* @__PURE__ */ plain("lbeta");
/** The logarithm of the number of ways to choose k things from n. */
export const lchoose: (n: number, k: number) => number = /* @__PURE__ */ plain("lchoose");
/** The error function. */
export const erf: (x: number) => number = /* @__PURE__ */ plain("erf");
/** `1 - erf(x)`, accurate for large x. */
export const erfc: (x: number) => number = /* @__PURE__ */ plain("erfc");

/** `dnorm(x, mean, sd)`: the density of the normal distribution. */
export const dnorm: Density<"mean" | "sd"> = /* @__PURE__ */ plain("dnorm");
/** `pnorm(q, mean, sd)`: the probability of at most q under the normal distribution. */
export const pnorm: TailFunction<"mean" | "sd"> = /* @__PURE__ */ plain("pnorm");
/** `qnorm(p, mean, sd)`: the inverse of `pnorm`. */
export const qnorm: TailFunction<"mean" | "sd"> = /* @__PURE__ */ plain("qnorm");

/** `dlnorm(x, meanlog, sdlog)`: the density of the lognormal distribution. */
export const dlnorm: Density<"meanlog" | "sdlog"> = /* @__PURE__ */ plain("dlnorm");
/** `plnorm(q, meanlog, sdlog)`: the probability of at most q under the lognormal distribution. */
export const plnorm: TailFunction<"meanlog" | "sdlog"> = /* @__PURE__ */ plain("plnorm");
/** `qlnorm(p, meanlog, sdlog)`: the inverse of `plnorm`. */
export const qlnorm: TailFunction<"meanlog" | "sdlog"> = /* @__PURE__ */ plain("qlnorm");

/** `dlogis(x, location, scale)`: the density of the logistic distribution. */
export const dlogis: Density<"location" | "scale"> = /* @__PURE__ */ plain("dlogis");
/** `plogis(q, location, scale)`: the probability of at most q under the logistic distribution. */
export const plogis: TailFunction<"location" | "scale"> = /* @__PURE__ */ plain("plogis");
/** `qlogis(p, location, scale)`: the inverse of `plogis`. */
export const qlogis: TailFunction<"location" | "scale"> = /* @__PURE__ */ plain("qlogis");

/** `dcauchy(x, location, scale)`: the density of the Cauchy distribution. */
export const dcauchy: Density<"location" | "scale"> = /* @__PURE__ */ plain("dcauchy");
/** `pcauchy(q, location, scale)`: the probability of at most q under the Cauchy distribution. */
export const pcauchy: TailFunction<"location" | "scale"> = /* @__PURE__ */ plain("pcauchy");
/** `qcauchy(p, location, scale)`: the inverse of `pcauchy`. */
export const qcauchy: TailFunction<"location" | "scale"> = /* @__PURE__ */ plain("qcauchy");

/** `dexp(x, rate)`: the density of the exponential distribution. */
export const dexp: Density<"rate"> = /* @__PURE__ */ plain("dexp");
/** `pexp(q, rate)`: the probability of at most q under the exponential distribution. */
export const pexp: TailFunction<"rate"> = /* @__PURE__ */ plain("pexp");
/** `qexp(p, rate)`: the inverse of `pexp`. */
export const qexp: TailFunction<"rate"> = /* @__PURE__ */ plain("qexp");

/** `dweibull(x, shape, scale)`: the density of the Weibull distribution. */
export const dweibull: Density<"shape" | "scale"> = /* @__PURE__ */ plain("dweibull");
/** `pweibull(q, shape, scale)`: the probability of at most q under the Weibull distribution. */
export const pweibull: TailFunction<"shape" | "scale"> = /* @__PURE__ */ plain("pweibull");
/** `qweibull(p, shape, scale)`: the inverse of `pweibull`. */
export const qweibull: TailFunction<"shape" | "scale"> = /* @__PURE__ */ plain("qweibull");

/** `dunif(x, min, max)`: the density of the uniform distribution. */
export const dunif: Density<"min" | "max"> = /* @__PURE__ */ plain("dunif");
/** `punif(q, min, max)`: the probability of at most q under the uniform distribution. */
export const punif: TailFunction<"min" | "max"> = /* @__PURE__ */ plain("punif");
/** `qunif(p, min, max)`: the inverse of `punif`. */
export const qunif: TailFunction<"min" | "max"> = /* @__PURE__ */ plain("qunif");

/** `dgamma(x, shape, rate)`: the density of the gamma distribution. */
export const dgamma: Density<"shape" | "rate" | "scale"> = /* @__PURE__ */ plain("dgamma");
/** `pgamma(q, shape, rate)`: the probability of at most q under the gamma distribution. */
export const pgamma: TailFunction<"shape" | "rate" | "scale"> = /* @__PURE__ */ plain("pgamma");
/** `qgamma(p, shape, rate)`: the inverse of `pgamma`. */
export const qgamma: TailFunction<"shape" | "rate" | "scale"> = /* @__PURE__ */ plain("qgamma");

/** `dchisq(x, df)`: the density of the chi-squared distribution. */
export const dchisq: Density<"df"> = /* @__PURE__ */ plain("dchisq");
/** `pchisq(q, df)`: the probability of at most q under the chi-squared distribution. */
export const pchisq: TailFunction<"df"> = /* @__PURE__ */ plain("pchisq");
/** `qchisq(p, df)`: the inverse of `pchisq`. */
export const qchisq: TailFunction<"df"> = /* @__PURE__ */ plain("qchisq");

/** `dbeta(x, shape1, shape2)`: the density of the beta distribution. */
export const dbeta: Density<"shape1" | "shape2"> = /* @__PURE__ */ plain("dbeta");
/** `pbeta(q, shape1, shape2)`: the probability of at most q under the beta distribution. */
export const pbeta: TailFunction<"shape1" | "shape2"> = /* @__PURE__ */ plain("pbeta");
/** `qbeta(p, shape1, shape2)`: the inverse of `pbeta`. */
export const qbeta: TailFunction<"shape1" | "shape2"> = /* @__PURE__ */ plain("qbeta");

/** `df(x, df1, df2)`: the density of the F distribution. */
export const df: Density<"df1" | "df2"> = /* @__PURE__ */ plain("df");
/** `pf(q, df1, df2)`: the probability of at most q under the F distribution. */
export const pf: TailFunction<"df1" | "df2"> = /* @__PURE__ */ plain("pf");
/** `qf(p, df1, df2)`: the inverse of `pf`. */
export const qf: TailFunction<"df1" | "df2"> = /* @__PURE__ */ plain("qf");

/** `dt(x, df)`: the density of Student's t distribution. */
export const dt: Density<"df"> = /* @__PURE__ */ plain("dt");
/** `pt(q, df)`: the probability of at most q under Student's t distribution. */
export const pt: TailFunction<"df"> = /* @__PURE__ */ plain("pt");
/** `qt(p, df)`: the inverse of `pt`. */
export const qt: TailFunction<"df"> = /* @__PURE__ */ plain("qt");

/** `dpois(x, lambda)`: the probability of x under the Poisson distribution. */
export const dpois: Density<"lambda"> = /* @__PURE__ */ plain("dpois");
/** `ppois(q, lambda)`: the probability of at most q under the Poisson distribution. */
export const ppois: TailFunction<"lambda"> = /* @__PURE__ */ plain("ppois");

/** `dbinom(x, size, prob)`: the probability of x under the binomial distribution. */
export const dbinom: Density<"size" | "prob"> = /* @__PURE__ */ plain("dbinom");
/** `pbinom(q, size, prob)`: the probability of at most q under the binomial distribution. */
export const pbinom: TailFunction<"size" | "prob"> = /* @__PURE__ */ plain("pbinom");

/** `dgeom(x, prob)`: the probability of x under the geometric distribution. */
export const dgeom: Density<"prob"> = /* @__PURE__ */ plain("dgeom");
/** `pgeom(q, prob)`: the probability of at most q under the geometric distribution. */
export const pgeom: TailFunction<"prob"> = /* @__PURE__ */ plain("pgeom");

/** `dnbinom(x, size, prob)`: the probability of x under the negative binomial distribution. */
export const dnbinom: Density<"size" | "prob" | "mu"> = /* @__PURE__ */ plain("dnbinom");
/** `pnbinom(q, size, prob)`: the probability of at most q under the negative binomial distribution. */
export const pnbinom: TailFunction<"size" | "prob" | "mu"> = /* @__PURE__ */ plain("pnbinom");
