// What passes between the fits and the user's functions.
import { describe, isList } from "@arcopt/core";
import { didYouMean } from "../parameters/names.js";

/** Makes a mistyped name an error, where it would give `undefined` and then NaN. */
export function strictly<T extends object>(values: T): T {
  if (Array.isArray(values)) return values;
  return new Proxy(values, {
    get(target, name) {
      if (typeof name === "symbol" || name in target || name === "toJSON") return target[name as keyof T];
      throw new RangeError(`"${name}" is not a parameter in start.${didYouMean(name, Object.keys(target))}`);
    },
  });
}

function wrongKind(expected: string, answer: unknown): TypeError {
  if (!(answer instanceof Promise)) return new TypeError(`${expected}, not ${describe(answer)}.`);
  return new TypeError(
    `${expected}, not a promise. To wait for it, call fitAsync, leastSquaresAsync or maximumLikelihoodAsync.`,
  );
}

/** Checks the number that a callback gave, which may be NaN. */
export function readNumber(callback: string, answer: unknown): number {
  if (typeof answer === "number") return answer;
  throw wrongKind(`${callback} must give a number`, answer);
}

/** Copies the numbers that a callback gave, which may be NaN. */
export function readNumbers(callback: string, answer: unknown, length?: number): Float64Array {
  const expected = `${callback} must give an array of ${length ?? "one or more"} numbers`;
  if (!isList(answer)) throw wrongKind(expected, answer);
  if (answer.length !== (length ?? (answer.length || 1))) throw new RangeError(`${expected}, not ${answer.length}.`);
  for (let i = 0; i < answer.length; i++) {
    if (typeof answer[i] !== "number") throw new TypeError(`${expected}, but entry ${i} is ${describe(answer[i])}.`);
  }
  return new Float64Array(answer as ArrayLike<number>);
}

/** Reads a matrix with a column for each parameter, in any form of `MatrixLike`, and returns the free ones' columns. */
export function readColumns(
  callback: string,
  answer: unknown,
  rows: number,
  names: readonly string[],
  free: readonly string[],
): Float64Array[] {
  const width = names.length;
  let matrix = (answer as { to1DArray?(): unknown } | undefined)?.to1DArray?.() ?? answer;
  if (isList(matrix) && isList(matrix[0])) {
    if (matrix.length !== rows) throw new RangeError(`${callback} must give ${rows} rows, not ${matrix.length}.`);
    matrix = Array.from(matrix).flatMap((row, i) => [...readNumbers(`Row ${i} of ${callback}`, row, width)]);
  }
  const flat = readNumbers(callback, matrix, rows * width);
  return free.map((name) => {
    const j = names.indexOf(name);
    return new Float64Array(rows).map((_, i) => flat[i * width + j]);
  });
}
