import { LOG_SQRT_2PI, type Operation } from "@arcopt/core/operations";
import type { Graph, Node } from "./graph.js";

/** An operator or function of the language: how many arguments it takes, and its meaning in primitive operations. */
export interface Definition {
  readonly least: number;
  readonly most: number;
  build(at: Graph["apply"], args: readonly Node[]): Node;
}

const UNARY: Operation[] = [
  "abs",
  "acos",
  "acosh",
  "asin",
  "asinh",
  "atan",
  "atanh",
  "cbrt",
  "ceil",
  "cos",
  "cosh",
  "exp",
  "expm1",
  "floor",
  "log10",
  "log1p",
  "log2",
  "round",
  "sign",
  "sin",
  "sinh",
  "sqrt",
  "tan",
  "tanh",
  "trunc",
  "lgamma",
  "gamma",
  "erf",
  "erfc",
  "softplus",
];

function define(least: number, most: number, build: Definition["build"]): Definition {
  return { least, most, build };
}

function primitive(operation: Operation, count: number): Definition {
  return define(count, count, (at, [a, b]) => at(operation, a, b));
}

function folded(operation: Operation): Definition {
  return define(2, Infinity, (at, args) => args.reduce((a, b) => at(operation, a, b)));
}

/** A function of `(x, location = 0, scale = 1)`, given in z = (x − location) / scale. A negative scale gives NaN. */
function distribution(standard: (at: Graph["apply"], z: Node, logScale: Node) => Node): Definition {
  return define(1, 3, (at, [x, location = 0, scale = 1]) => {
    const logScale = at("log", scale);
    const z = at("divide", at("subtract", x, location), at("add", scale, at("multiply", 0, logScale)));
    return standard(at, z, logScale);
  });
}

function unequal(at: Graph["apply"], a: Node, b: Node | number): Node {
  return at("add", at("less", a, b), at("less", b, a));
}

function definitions(): Map<string, Definition> {
  const plogis = distribution((at, z) => at("plogis", z));
  return new Map([
    ...UNARY.map((name) => [name, primitive(name, 1)] as const),
    ...Object.entries({
      "+": primitive("add", 2),
      "-": primitive("subtract", 2),
      "*": primitive("multiply", 2),
      "/": primitive("divide", 2),
      "^": primitive("pow", 2),
      "0-": primitive("negate", 1),
      "<": primitive("less", 2),
      ">": define(2, 2, (at, [a, b]) => at("less", b, a)),
      "<=": define(2, 2, (at, [a, b]) => at("subtract", 1, at("less", b, a))),
      ">=": define(2, 2, (at, [a, b]) => at("subtract", 1, at("less", a, b))),
      "==": define(2, 2, (at, [a, b]) => at("subtract", 1, unequal(at, a, b))),
      "!=": define(2, 2, (at, [a, b]) => unequal(at, a, b)),
      ifelse: define(3, 3, (at, [test, yes, no]) => {
        const chosen = unequal(at, test, 0);
        // The last term keeps a test that is NaN from being lost where both branches are 0.
        const branches = at("add", at("chain", chosen, yes), at("chain", at("subtract", 1, chosen), no));
        return at("add", branches, at("multiply", 0, chosen));
      }),
      pow: primitive("pow", 2),
      atan2: primitive("atan2", 2),
      hypot: folded("hypot"),
      max: folded("max"),
      min: folded("min"),
      ln: primitive("log", 1),
      log: define(1, 2, (at, [x, base]) => at("divide", at("log", x), base ? at("log", base) : 1)),
      lbeta: define(2, 2, (at, [a, b]) =>
        at("subtract", at("add", at("lgamma", a), at("lgamma", b)), at("lgamma", at("add", a, b))),
      ),
      logit: define(1, 1, (at, [p]) => at("subtract", at("log", p), at("log1p", at("negate", p)))),
      logistic: plogis,
      plogis,
      pnorm: distribution((at, z) => at("pnorm", z)),
      // A density is written as exp(…), which a logarithm around it cancels.
      dlogis: distribution((at, z, logScale) =>
        at("exp", at("subtract", at("subtract", z, at("multiply", 2, at("softplus", z))), logScale)),
      ),
      dnorm: distribution((at, z, logScale) =>
        at("exp", at("subtract", at("multiply", -0.5, at("multiply", z, z)), at("add", logScale, LOG_SQRT_2PI))),
      ),
    }),
  ]);
}

/** Operators by their symbols (`0-` is the unary minus), and functions by their names. */
export const DEFINITIONS = /* @__PURE__ */ definitions();

/** The names that have a value unless the caller gives them one. */
export const CONSTANTS: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["Math.PI", Math.PI],
  ["math.pi", Math.PI],
  ["np.pi", Math.PI],
  ["Math.E", Math.E],
]);
