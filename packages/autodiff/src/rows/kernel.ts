// Compiles the tape of one row into a JavaScript loop, which is several times as quick as replaying it. The loop takes
// only the rows in which nothing special happens, and hands the others back.
import { OPERATIONS } from "@arcopt/core/operations";
import { FIRST_INPUT, type Program, Relation, relationOf, UNUSED } from "../tape/program.js";
import { Code, instructionSet } from "../tape/rules.js";
import { Listing, type Term, textOf } from "./listing.js";

/** One pass over the rows. */
export interface Pass {
  readonly x: Float64Array;
  /** The plain function's value in each row. */
  readonly values: Float64Array;
  /** For order 1: `blocks[1 + j][row - first]` receives the derivative by variable `j`. */
  readonly blocks?: readonly Float64Array[];
  /** For order 2: each row's Hessian, times its weight, is added to `hessian`. */
  readonly weights?: Float64Array;
  readonly hessian?: Float64Array;
}

/** Works on the first `count` rows listed in `pending`. It leaves there those that it could not do, and counts them. */
export type Kernel = (pass: Pass, first: number, pending: Int32Array, count: number) => number;

/** The table's columns, and a row whose labels led to the tape. */
export interface Cells {
  readonly numbers: readonly Float64Array[];
  readonly labels: readonly ArrayLike<unknown>[];
  readonly example: number;
}

/** Engines do not optimize a function with many more statements, and it is then slower than the tape. */
const MOST_STATEMENTS = 2500;

/** The tape's output, and the conditions under which a row takes its path and lies on no kink. */
function transcribe(program: Program, listing: Listing, columns: number): { output: Term; conditions: string[] } {
  const { variables, first, codes, left, right, byLeft, byRight, varies, guards } = program;
  const { apply } = listing;
  const terms: Term[] = Array.from(program.values.subarray(0, first));
  terms[UNUSED] = 0;
  for (let j = 0; j < variables; j++) terms[FIRST_INPUT + j] = listing.input(`x[${j}]`, j);
  for (let k = 0; k < columns; k++) terms[FIRST_INPUT + variables + k] = listing.input(`column${k}[row]`);
  const conditions: string[] = [];
  const wide = [...program.wide];
  for (const [k, code] of codes.entries()) {
    const [a, b] = [terms[left[k]], terms[right[k]]];
    const call = code === Code.Wide ? wide.shift() : undefined;
    if (code === Code.Add) terms.push(apply("add", apply("multiply", byLeft[k], a), apply("multiply", byRight[k], b)));
    else if (call?.rule) terms.push(apply(call.rule.operation, terms[call.operands[0]], terms[call.operands[1]], b));
    else terms.push(call || code === Code.Pair ? a : apply(instructionSet().rules[code].operation, a, b));
    if (code >= Code.Abs && code <= Code.Min) conditions.push(`${textOf(a)} !== ${textOf(b)}`);
  }
  for (let k = 0; k < guards.length; k += 3) {
    const [a, b, relations] = guards.subarray(k, k + 3);
    const mayTie = a !== b && relations < Relation.Whole && varies[a] | varies[b];
    const allowed = mayTie ? relations & ~Relation.Equal : relations;
    conditions.push(`(relationOf(${textOf(terms[a])}, ${textOf(terms[b])}) & ${allowed}) !== 0`);
  }
  return { output: terms[program.outputs[0]], conditions };
}

/** The derivatives that a pass needs, and the statements that run before the loop, for each row, and after it. */
function resultsOf(listing: Listing, output: Term, n: number, order: 1 | 2) {
  const slopes = Array.from({ length: n }, (_, j) => listing.slope(output, j));
  if (order === 1) {
    const before = slopes.map((_, j) => `const block${j} = blocks[${1 + j}];`);
    return {
      terms: slopes,
      before,
      store: slopes.map((term, j) => `block${j}[row - first] = ${textOf(term)};`),
      after: [],
    };
  }
  const pairs = slopes.flatMap((slope, i) =>
    slopes.slice(0, i + 1).map((_, j) => ({ i, j, term: listing.slope(slope, j) })),
  );
  const entries = pairs.filter(({ term }) => term !== 0);
  return {
    terms: [...slopes, ...entries.map(({ term }) => term)],
    before: entries.map((_, k) => `let sum${k} = 0;`),
    store: entries.map(({ term }, k) => `sum${k} += weights[row] * ${textOf(term)};`),
    after: entries.map(({ i, j }, k) => `hessian[${j * n + i}] = hessian[${i * n + j}] += sum${k};`),
  };
}

/** Gives `undefined` if the tape is too long to gain, or if compiling text is forbidden. */
export function compile(program: Program, order: 1 | 2, { numbers, labels, example }: Cells): Kernel | undefined {
  if (program.codes.length + program.variables ** order > MOST_STATEMENTS) return undefined;
  const listing = new Listing(program.variables);
  const { output, conditions } = transcribe(program, listing, numbers.length);
  const { terms, before, store, after } = resultsOf(listing, output, program.variables, order);
  if (listing.size > MOST_STATEMENTS) return undefined;
  conditions.push(
    `${textOf(output)} === values[row]`,
    `Number.isFinite(${[output, ...terms].map(textOf).join(" + ")})`,
  );
  const hasLabels = labels.map((_, k) => `labels[${k}][row] === labels[${k}][${example}]`).join(" && ") || "true";
  const text = `
    const [${numbers.map((_, k) => `column${k}`)}] = numbers;
    return ({ x, values, blocks, weights, hessian }, first, pending, count) => {
      ${[...listing.once, ...before].join("\n")}
      let left = 0;
      for (let k = 0; k < count; k++) {
        const row = pending[k];
        if (${hasLabels}) {
          ${listing.perRow.join("\n")}
          if (${conditions.join(" && ")}) {
            ${store.join("\n")}
            continue;
          }
        }
        pending[left++] = row;
      }
      ${after.join("\n")}
      return left;
    };`;
  try {
    return new Function("table", "relationOf", "numbers", "labels", text)(OPERATIONS, relationOf, numbers, labels);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
