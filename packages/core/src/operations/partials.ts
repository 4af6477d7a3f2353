import { LOG_SQRT_2PI } from "./gamma.js";
import type { Apply, Operation } from "./table.js";

/** The derivatives of Fisher's tail by its three operands, and theirs. */
const FISHER = {
  fisher: ["fisherV", "fisherA", "fisherB"],
  fisherV: ["fisherVV", "fisherVA", "fisherVB"],
  fisherA: ["fisherVA", "fisherAA", "fisherAB"],
  fisherB: ["fisherVB", "fisherAB", "fisherBB"],
} as const;

/**
 * The derivative of `y = operation(...operands)` by the operand at `index`, written in operations. Differentiating it
 * again gives second derivatives. At a kink it is the derivative of one side, so that a solver can leave the kink.
 */
export function partial<T>(
  at: Apply<T>,
  operation: Operation,
  operands: readonly T[],
  index: number,
  y: T,
): T | number {
  const [a, b, c] = operands;
  const second = index === 1;
  const square = (u: T) => at("multiply", u, u);
  const over = (u: T) => at("divide", 1, u);
  const oneLessSquare = () => at("multiply", at("subtract", 1, a), at("add", 1, a));
  const logDensity = () => at("subtract", at("multiply", -0.5, square(a)), LOG_SQRT_2PI);
  const where = (bWins: T) => (second ? bWins : at("subtract", 1, bWins));
  switch (operation) {
    case "add":
      return 1;
    case "subtract":
      return second ? -1 : 1;
    case "negate":
      return -1;
    case "multiply":
    case "chain":
    case "weigh":
      return second ? a : b;
    case "select":
      return index === 0 ? 0 : at("select", a, second ? 1 : 0, second ? 0 : 1);
    case "divide":
      return second ? at("chain", y, at("negate", over(b))) : over(b);
    case "pow":
      return second ? at("chain", y, at("log", a)) : at("chain", b, at("pow", a, at("subtract", b, 1)));
    case "atan2":
      return at("divide", at("divide", second ? at("negate", a) : b, at("hypot", a, b)), at("hypot", a, b));
    case "hypot":
      return at("chain", second ? b : a, over(y));
    case "max":
      return where(at("less", a, b));
    case "min":
      return where(at("less", b, a));
    case "abs":
      return at("subtract", 1, at("multiply", 2, at("less", a, 0)));
    case "acos":
      return at("divide", -1, at("sqrt", oneLessSquare()));
    case "acosh":
      return over(at("multiply", at("sqrt", at("subtract", a, 1)), at("sqrt", at("add", a, 1))));
    case "asin":
      return over(at("sqrt", oneLessSquare()));
    case "asinh":
      return over(at("hypot", a, 1));
    case "atan":
      return over(at("add", 1, square(a)));
    case "atanh":
      return over(oneLessSquare());
    case "cbrt":
      return at("divide", 1 / 3, square(y));
    case "cos":
      return at("negate", at("sin", a));
    case "cosh":
      return at("sinh", a);
    case "exp":
      return y;
    case "expm1":
      return at("exp", a);
    case "log":
      return over(a);
    case "log10":
      return at("divide", Math.LOG10E, a);
    case "log1p":
      return over(at("add", 1, a));
    case "log2":
      return at("divide", Math.LOG2E, a);
    case "sin":
      return at("cos", a);
    case "sinh":
      return at("cosh", a);
    case "sqrt":
      return at("divide", 0.5, y);
    case "tan":
      return at("add", 1, square(y));
    case "tanh":
      return square(over(at("cosh", a)));
    case "lgamma":
      return at("polygamma", a, 0);
    case "gamma":
      return at("multiply", y, at("polygamma", a, 0));
    case "polygamma":
    case "stirlingError":
      return second ? 0 : at(operation, a, at("add", b, 1));
    case "lbeta":
      return at("negate", second ? at("polygammaGap", b, a, 0) : at("polygammaGap", a, b, 0));
    case "polygammaGap":
      if (index === 2) return 0;
      return second ? at("polygamma", at("add", a, b), at("add", c, 1)) : at(operation, a, b, at("add", c, 1));
    case "erf":
    case "erfc":
      return at("multiply", (operation === "erf" ? 2 : -2) / Math.sqrt(Math.PI), at("exp", at("negate", square(a))));
    case "pnorm":
      return at("exp", logDensity());
    case "logPnorm":
      return at("logPnormSlope", a);
    case "logPnormSlope":
      return at("logPnormCurvature", a);
    case "qnorm":
      return at("exp", at("add", at("multiply", 0.5, square(y)), LOG_SQRT_2PI));
    case "qnormOfLog":
      return over(at("logPnormSlope", y));
    case "fisher":
    case "fisherV":
    case "fisherA":
    case "fisherB":
      return at(FISHER[operation][index], a, b, c);
    case "fisherQuantile":
      return at("divide", index === 0 ? 1 : at("negate", at(FISHER.fisher[index], y, b, c)), at("fisherV", y, b, c));
    case "logit":
      return over(at("multiply", a, at("subtract", 1, a)));
    case "log1mexp":
      return at("divide", -1, at("expm1", at("negate", a)));
    case "log1pSquare":
      return at("divide", at("multiply", 2, a), at("add", 1, square(a)));
    case "logRatio":
      return second ? at("divide", -1, b) : over(a);
    case "deviance":
      return second ? at("subtract", 1, at("chain", a, over(b))) : at("logRatio", a, b);
    case "plogis":
      return at("multiply", y, at("plogis", at("negate", a)));
    case "softplus":
      return at("plogis", a);
    case "less":
    case "ceil":
    case "floor":
    case "round":
    case "roundToEven":
    case "sign":
    case "trunc":
      return 0;
    // These are second derivatives already, and nothing asks for third ones.
    case "logPnormCurvature":
    case "fisherVV":
    case "fisherVA":
    case "fisherVB":
    case "fisherAA":
    case "fisherAB":
    case "fisherBB":
      return NaN;
  }
}
