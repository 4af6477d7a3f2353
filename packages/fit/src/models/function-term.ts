// A model that is a function of one row and the parameters.
import { describe, differentiationOf } from "@arcopt/core";
import { isEmpty, isMissing, levelIn, numberIn } from "../data/cells.js";
import { type Column, kindOf } from "../data/columns.js";
import type { Source, Table } from "../data/table.js";
import { callbackModel } from "../differences/callback-model.js";
import { ask, askEach, type Runner, ready, type Work } from "../evaluation/work.js";
import { findName } from "../parameters/names.js";
import type { Named, Parameters } from "../parameters/parameters.js";
import { readNumber, strictly } from "./answers.js";
import { exactModel } from "./exact-model.js";
import type { Input, Term } from "./term.js";

/** One row of the data. A number or a date comes as a number, a category as text, and a boolean as it is. */
// biome-ignore lint/suspicious/noExplicitAny: the kind of a column is known only once the data are read
export type Row = Readonly<Record<string, any>>;

/** A number from one row of the data and the parameters. The row object is reused: do not keep it. */
export type RowFunction<Name extends string = string, Answer = number> = {
  // As a method's type, it also accepts a function that declares its row more narrowly, such as `{ x: number }`.
  compute(row: Row, parameters: Readonly<Named<Name>>): Answer;
}["compute"];

export interface FunctionContext {
  /** The name of the option that gave the function. */
  readonly option: string;
  readonly table: Table;
  readonly runner: Runner;
  readonly categories?: readonly string[] | undefined;
}

/** The row that a row object stands for at the moment. */
interface Cursor {
  index: number;
}

/** In this many rows a mistyped parameter is an error. Further on, the cost of watching for it would show. */
const STRICT_ROWS = 1000;

/** Ends the call for a row that lacks a value, so that the function need not cope with the gap. */
const GAP = Symbol("a missing value");

function passOverGap(thrown: unknown): void {
  if (thrown !== GAP) throw thrown;
}

function cellAs({ kind, declared }: Input, cell: unknown): unknown {
  if (kind === "number" && Number.isFinite(cell)) return cell;
  if (declared ? isEmpty(cell) : isMissing(cell)) throw GAP;
  const value = kind !== "text" ? numberIn(cell) : typeof cell === "string" ? cell : levelIn(cell);
  if (value === undefined) throw GAP;
  return kind === "boolean" ? value !== 0 : value;
}

/** Runs the function on every row at the start, to learn which columns it reads. */
function* inputsRead(compute: RowFunction<string, unknown>, start: Named, context: FunctionContext): Work<Input[]> {
  const { table, runner, categories = [] } = context;
  const read = new Map<string, Input & { source: Source }>();
  let rows = 1;
  const meet = (name: string) => {
    const source = table.column(name);
    const declared = findName(name, categories) !== undefined;
    const input = { name, source, declared, kind: declared ? ("text" as const) : kindOf(source) };
    rows = table.rowsOf([...read.set(name, input).values()].map((other) => other.source));
    return input;
  };
  const strictRow: ProxyHandler<Cursor> = {
    get(cursor, name) {
      if (typeof name === "symbol") return undefined;
      const input = read.get(name) ?? meet(name);
      return cellAs(input, input.source.at(cursor.index));
    },
  };
  const call = (row: Row, parameters: Named) => {
    try {
      const answer = compute(row, parameters);
      return runner.awaits && answer instanceof Promise ? answer.catch(passOverGap) : answer;
    } catch (thrown) {
      passOverGap(thrown);
    }
  };
  const callStrictly = (index: number) => call(new Proxy({ index }, strictRow), strictly(start));
  // The first call tells how many rows there are.
  yield* ask(() => callStrictly(0), Boolean);
  const strictRows = runner.awaits ? rows : Math.min(rows, STRICT_ROWS);
  yield* askEach(strictRows - 1, (index) => callStrictly(index + 1), Boolean);
  // Proxies are slow, so in the other rows they stand only behind the columns that have not been met.
  const cursor = { index: 0 };
  const getters = [...read.values()].map((input) => [
    input.name,
    { get: () => cellAs(input, input.source.at(cursor.index)) },
  ]);
  const row = Object.create(new Proxy(cursor, strictRow), Object.fromEntries(getters));
  for (cursor.index = strictRows; cursor.index < rows; cursor.index++) call(row, start);
  return [...read.values()].map(({ source: _, ...input }) => input);
}

function getterOf({ values, levels }: Column, cursor: Cursor): () => unknown {
  return levels ? () => levels[values[cursor.index]] : () => values[cursor.index];
}

function cellsOf({ values, levels }: Column): ArrayLike<unknown> {
  return levels ? Array.from(values, (code) => levels[code]) : values;
}

export function* functionTerm(
  compute: RowFunction<string, unknown>,
  start: Parameters,
  context: FunctionContext,
): Work<Term> {
  const { option, table, runner } = context;
  if (typeof compute !== "function")
    throw new TypeError(`${option} must be a formula or a function, not ${describe(compute)}.`);
  const inputs = yield* inputsRead(compute, start.named(start.start), context);
  const unread = table.names.filter((name) => !inputs.some((input) => input.name === name));
  const refuse = (name: string) => () => {
    throw new RangeError(`${option} read column "${name}" only after the start. Read it in every call.`);
  };
  const differentiation = differentiationOf(compute);
  return {
    inputs,
    bind({ columns, rows }, parameters) {
      if (differentiation) {
        const cells = new Map(inputs.map(({ name }, k) => [name, cellsOf(columns[k])]));
        const exact = differentiation.ofRows({ rows, columns: cells, parametersOf: (x) => parameters.named(x) });
        return exactModel(exact, rows, parameters);
      }
      const rowAt = (cursor: Cursor): Row =>
        Object.defineProperties(
          {},
          Object.fromEntries([
            ...inputs.map(({ name }, k) => [name, { get: getterOf(columns[k], cursor), enumerable: true }]),
            ...unread.map((name) => [name, { get: refuse(name) }]),
          ]),
        );
      const cursor = { index: 0 };
      const row = rowAt(cursor);
      const inTurn = (x: Float64Array) => {
        const named = parameters.named(x);
        const results = new Float64Array(rows);
        for (let index = 0; index < rows; index++) {
          cursor.index = index;
          results[index] = readNumber(option, compute(row, named));
        }
        return ready(results);
      };
      // Calls that overlap in time cannot share a row object.
      function* overlapping(x: Float64Array): Work<Float64Array> {
        const named = parameters.named(x);
        const call = (index: number) => compute(rowAt({ index }), named);
        return Float64Array.from(yield* askEach(rows, call, (answer) => readNumber(option, answer)));
      }
      return callbackModel({ values: runner.awaits ? overlapping : inTurn }, rows, parameters);
    },
  };
}
