import type { Definition } from "../language/definition.js";
import { cauchy, exp, lnorm, logis, norm, unif, weibull } from "./closed.js";
import { beta, chisq, f, gamma, t } from "./continuous.js";
import { binom, geom, nbinom, pois } from "./counts.js";
import { type Family, fromLog } from "./family.js";

/** R's three functions of a distribution: `d` for the density, `p` for the probability and `q` for the quantile. */
function functionsOf(name: string, family: Family): [string, Definition][] {
  const { parameters, required, either, logDensity, probability, quantile } = family;
  const signature = (first: string) => ({
    parameters: [first, ...parameters],
    least: 1 + required,
    most: 1 + parameters.length,
    either,
  });
  const flags = ["lower.tail", "log.p"] as const;
  // A density is exp(…), which a logarithm around it cancels.
  const density: Definition["build"] = (m, args, chosen) => fromLog(m, logDensity(m, args), chosen);
  const functions: [string, Definition][] = [
    [`d${name}`, { ...signature("x"), flags: ["log"], build: density }],
    [`p${name}`, { ...signature("q"), flags, build: probability }],
  ];
  return quantile ? [...functions, [`q${name}`, { ...signature("p"), flags, build: quantile }]] : functions;
}

export function distributions(): [string, Definition][] {
  const continuous = { norm, lnorm, logis, cauchy, exp, weibull, unif, gamma, chisq, beta, f, t };
  const families = { ...continuous, pois, binom, geom, nbinom };
  return Object.entries(families).flatMap(([name, family]) => functionsOf(name, family));
}
