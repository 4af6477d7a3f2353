import type { Operation } from "@arcopt/core/operations";
import { distributions } from "../distributions/all.js";
import type { Algebra, Value } from "../graph/algebra.js";
import type { Definition } from "./definition.js";

/** The operations that are functions of one argument under their own names. */
const UNARY = `abs acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp expm1 floor gamma lgamma logit round
  sign sin sinh softplus sqrt tan tanh trunc`;

/** The names that R and NumPy have for functions of ours. */
const ALIASES = {
  arccos: "acos",
  arccosh: "acosh",
  arcsin: "asin",
  arcsinh: "asinh",
  arctan: "atan",
  arctan2: "atan2",
  arctanh: "atanh",
  ceiling: "ceil",
  logistic: "plogis",
  maximum: "max",
  minimum: "min",
  pmax: "max",
  pmin: "min",
  power: "pow",
  where: "ifelse",
};

function composite(parameters: string[], build: Definition["build"], least = parameters.length): Definition {
  return { parameters, least, most: parameters.length, build };
}

function primitive(operation: Operation, parameters = ["x"]): Definition {
  return composite(parameters, (m, [a, b]) => m.at(operation, a, b));
}

function folded(operation: Operation): Definition {
  return { parameters: [], least: 2, most: Infinity, build: (m, args) => args.reduce((a, b) => m.at(operation, a, b)) };
}

// A product with a logarithm is 0 where the other factor is, as in `y * log(mean)` for a count of zero. Sums and
// multiples of logarithms count as logarithms too.
function logarithm(definition: Definition): Definition {
  return { ...definition, logarithm: () => true };
}

function keepingLogarithm(definition: Definition): Definition {
  return { ...definition, logarithm: (ofOperand) => ofOperand };
}

function lchoose(m: Algebra, n: Value, k: Value): Value {
  const rest = m.sub(n, k);
  const inside = m.neg(m.add(m.at("log1p", n), m.at("lbeta", m.add(rest, 1), m.add(k, 1))));
  const outside = m.add(m.less(k, 0), m.less(rest, 0));
  return m.select(m.less(n, 0), NaN, m.select(outside, -Infinity, inside));
}

function definitions(): Map<string, Definition> {
  const pair = ["x", "y"];
  const table = new Map<string, Definition>([
    ...UNARY.split(/\s+/).map((name) => [name, primitive(name as Operation)] as const),
    ...distributions(),
    ...Object.entries<Definition>({
      "+": keepingLogarithm(primitive("add", pair)),
      "-": keepingLogarithm(primitive("subtract", pair)),
      "*": keepingLogarithm(composite(pair, (m, [a, b], { log }) => (log ? m.weigh(a, b) : m.mul(a, b)))),
      "/": keepingLogarithm(primitive("divide", pair)),
      "0-": keepingLogarithm(primitive("negate")),
      "^": primitive("pow", pair),
      "<": primitive("less", pair),
      ">": composite(pair, (m, [a, b]) => m.less(b, a)),
      "<=": composite(pair, (m, [a, b]) => m.sub(1, m.less(b, a))),
      ">=": composite(pair, (m, [a, b]) => m.sub(1, m.less(a, b))),
      "==": composite(pair, (m, [a, b]) => m.sub(1, m.unequal(a, b))),
      "!=": composite(pair, (m, [a, b]) => m.unequal(a, b)),
      ifelse: keepingLogarithm(composite(["test", "yes", "no"], (m, [test, yes, no]) => m.select(test, yes, no))),
      pow: primitive("pow", pair),
      atan2: primitive("atan2", ["y", "x"]),
      hypot: folded("hypot"),
      max: folded("max"),
      min: folded("min"),
      rint: primitive("roundToEven"),
      ln: logarithm(primitive("log")),
      log: logarithm(composite(["x", "base"], (m, [x, base]) => (base ? m.div(m.log(x), m.log(base)) : m.log(x)), 1)),
      log1p: logarithm(primitive("log1p")),
      log2: logarithm(primitive("log2")),
      log10: logarithm(primitive("log10")),
      digamma: composite(["x"], (m, [x]) => m.at("polygamma", x, 0)),
      trigamma: composite(["x"], (m, [x]) => m.at("polygamma", x, 1)),
      factorial: composite(["x"], (m, [x]) => m.at("gamma", m.add(x, 1))),
      lfactorial: composite(["x"], (m, [x]) => m.at("lgamma", m.add(x, 1))),
      lbeta: primitive("lbeta", ["a", "b"]),
      lchoose: composite(["n", "k"], (m, [n, k]) => lchoose(m, n, k)),
    }),
  ]);
  for (const [alias, name] of Object.entries(ALIASES)) table.set(alias, table.get(name) as Definition);
  return table;
}

/** Operators by their symbols (`0-` is the unary minus), and functions by their names. */
export const DEFINITIONS = /* @__PURE__ */ definitions();

/** A function may keep the prefix that it has in JavaScript or Python. NumPy's `round` takes a half to the even number. */
export function definitionNamed(name: string): Definition | undefined {
  return (
    DEFINITIONS.get(name) ??
    DEFINITIONS.get(name.replace(/^(np|numpy)\.round$/, "rint").replace(/^(Math|math|np|numpy)\./, ""))
  );
}

/** The names that have a value unless the caller gives them one. */
export const CONSTANTS: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["Math.PI", Math.PI],
  ["math.pi", Math.PI],
  ["np.pi", Math.PI],
  ["Math.E", Math.E],
]);
