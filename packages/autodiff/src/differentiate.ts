import { checkOptions, checkValue, type Differentiation, is, isList, type SparseEntries, toVector } from "@arcopt/core";
import { Vector } from "./derivatives/vector.js";
import { originals } from "./record/callees.js";
import type { Callable } from "./record/mathematics.js";
import { type Source, sourceOf } from "./record/subject.js";
import { Rows } from "./rows/rows.js";

export interface DifferentiateOptions {
  /**
   * The helpers, classes and data that the function uses from outside itself, under the names that it uses. A function
   * from a file that begins with `"use derivatives"` needs none.
   */
  scope?: Readonly<Record<string, unknown>> | undefined;
}

/** What `differentiate` adds to a function. The first five members serve one that gives a number for a vector. */
export interface ExactDerivatives {
  f(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** Flat by rows. */
  hessian(x: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** The lower triangle. The sparsity is found from the function itself. */
  sparseHessian(x: ArrayLike<number>): SparseEntries;
  hessianProduct(x: ArrayLike<number>, v: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** For a function that gives several numbers: a row for each, and a column for each variable, flat by rows. */
  jacobian(x: ArrayLike<number>): Float64Array;
  /** How the fits and the constraints get the derivatives that they need. */
  readonly differentiation: Differentiation;
}

/** Any function that gives a number or a list of them. */
// biome-ignore lint/suspicious/noExplicitAny: where nothing says what the arguments are, the function may use them freely
type Numeric = (...values: any[]) => number | ArrayLike<number>;

const ANY_NUMBER = { type: "number", expected: "a number" } as const;

/**
 * Gives an ordinary function exact first and second derivatives. The result can be called as the function can, and is
 * accepted as an objective, a constraint's `values`, a `model`, `residuals`, `logDensity` or `logLikelihood`.
 */
export function differentiate<F extends Numeric>(fn: F, options: DifferentiateOptions = {}): F & ExactDerivatives {
  checkValue("differentiate: its first argument", fn, is.callback);
  const { scope } = checkOptions("differentiate", options, {
    scope: { type: "object", expected: "an object such as { helper, data }", test: (value) => !isList(value) },
  });
  const source = originals.get(fn) ?? sourceOf(fn as Callable, scope);
  const differentiated = Object.assign((...values: unknown[]) => fn(...values), membersOf(source));
  originals.set(differentiated, source).set(differentiated.f, source);
  return differentiated as F & ExactDerivatives;
}

function membersOf(source: Source): ExactDerivatives {
  const vector = new Vector(source);
  const read = (name: string, list: ArrayLike<number>, length = list?.length) =>
    list instanceof Float64Array && list.length === length ? list : toVector(name, list, length, ANY_NUMBER);
  const into = (out: Float64Array | undefined, result: Float64Array) => {
    out?.set(result);
    return out ?? result;
  };
  const single = (result: Float64Array, length: number) => {
    if (result.length === length) return result;
    throw new TypeError(
      `An objective must give one number, but the differentiated function gives ${result.length / length}. ` +
        "For their derivatives, call jacobian.",
    );
  };
  const one = [1];
  return {
    f: (x) => single(vector.values(read("x", x)), 1)[0],
    gradient: (x, out) => into(out, single(vector.jacobian(read("x", x)), x.length)),
    hessian: (x, out) => into(out, vector.hessian(read("x", x), one)),
    sparseHessian: (x) => vector.sparseHessian(read("x", x), one),
    hessianProduct: (x, v, out) => into(out, vector.hessianProduct(read("x", x), one, read("v", v, x.length))),
    jacobian: (x) => vector.jacobian(read("x", x)),
    differentiation: {
      ofVector: (argumentOf) => new Vector(source, argumentOf),
      ofRows: (table) => new Rows(source, table),
      cheapestCurvature: (x) => vector.cheapestCurvature(read("x", x)),
    },
  };
}
