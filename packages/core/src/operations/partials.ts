import { LOG_SQRT_2PI } from "./special.js";
import type { Apply, Operation } from "./table.js";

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
  const [a, b] = operands;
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
      return second ? a : b;
    case "divide":
      return second ? at("chain", y, at("negate", over(b))) : over(b);
    case "pow":
      return second ? at("chain", y, at("log", a)) : at("chain", b, at("pow", a, at("subtract", b, 1)));
    case "atan2":
      return at("divide", second ? at("negate", a) : b, at("add", square(a), square(b)));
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
      return over(at("sqrt", at("negate", oneLessSquare())));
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
      return at("digamma", a);
    case "gamma":
      return at("multiply", y, at("digamma", a));
    case "digamma":
      return at("trigamma", a);
    case "erf":
    case "erfc":
      return at("multiply", (operation === "erf" ? 2 : -2) / Math.sqrt(Math.PI), at("exp", at("negate", square(a))));
    case "pnorm":
      return at("exp", logDensity());
    case "logPnorm":
      return at("exp", at("subtract", logDensity(), y));
    case "plogis":
      return at("multiply", y, at("plogis", at("negate", a)));
    case "softplus":
      return at("plogis", a);
    case "less":
    case "ceil":
    case "floor":
    case "round":
    case "sign":
    case "trunc":
      return 0;
    case "trigamma":
      throw new Error("There are no third derivatives.");
  }
}
