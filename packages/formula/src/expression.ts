import { derivativesAlong, gradientOf } from "./derivatives.js";
import { Graph, type Node, needed } from "./graph.js";
import { parseSides, type Scope, type Step } from "./parse.js";
import { type BlockVisitor, compiler, type Program } from "./program.js";

/** Past this many variables × nodes, a Hessian is assembled from products rather than compiled whole. */
const MAX_HESSIAN_NODES = 50_000;

/** An objective with exact derivatives. Each callback returns its result, in `out` if that is given. */
export interface Formula {
  /** The names of the entries of `x`, in order. */
  readonly variables: readonly string[];
  f(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** Flat by rows. */
  hessian(x: ArrayLike<number>, out?: Float64Array): Float64Array;
  hessianProduct(x: ArrayLike<number>, v: ArrayLike<number>, out?: Float64Array): Float64Array;
}

/** An expression over a table. As an objective, it is the sum over the rows. */
export interface TableFormula extends Formula {
  /**
   * Evaluates the rows a block at a time. The outputs are the value; from order 1 on, the gradient after it; and for
   * order 2, the Hessian's lower triangle by rows after that.
   */
  scan(x: ArrayLike<number>, order: 0 | 1 | 2, visit: BlockVisitor): void;
}

/** One side of a formula. */
export interface Expression {
  /** The names that it uses, in order of appearance. */
  readonly names: readonly string[];
  /** Makes each name a variable, or gives it a value: one number, or a column of `rows` numbers, which is not copied. */
  bind(variables: readonly string[], values: ReadonlyMap<string, number | Float64Array>, rows: number): TableFormula;
}

/**
 * Reads `expression` or `response ~ expression`, for evaluation over data. With a `scope`, any other name is an error.
 * @throws FormulaError
 */
export function parseFormula(
  text: string,
  scope?: Scope,
): { response: Expression | undefined; expression: Expression } {
  const [expression, response] = parseSides(text, scope).map(expressionOf).reverse();
  return { response, expression };
}

function expressionOf(steps: readonly Step[]): Expression {
  return {
    names: [...new Set(steps.flatMap((step) => (step.kind === "name" ? [step.name] : [])))],
    bind(variables, values, rows) {
      const graph = new Graph();
      const inputs = new Map(variables.map((name, index) => [name, graph.input(index)]));
      const leaf = (name: string): Node => {
        const value = values.get(name);
        if (value === undefined) throw new RangeError(`"${name}" is not a variable, and has no value.`);
        if (typeof value === "number") return graph.constant(value);
        if (value.length !== rows) throw new RangeError(`Column "${name}" has ${value.length} rows, not ${rows}.`);
        return graph.column(value);
      };
      const apply = graph.apply.bind(graph);
      const stack: Node[] = [];
      for (const step of steps) {
        if (step.kind === "number") stack.push(graph.constant(step.value));
        else if (step.kind === "name") stack.push(inputs.get(step.name) ?? leaf(step.name));
        else stack.push(step.definition.build(apply, stack.splice(-step.count)));
      }
      return tableFormula(graph, stack[0], [...variables], rows);
    },
  };
}

function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** Sums outputs over the rows, from output `skip` on. The blocks' sums are added with Knuth's exact correction. */
function total(program: Program, inputs: ArrayLike<number>, skip: number, out: Float64Array): Float64Array {
  const lost = new Float64Array(out.fill(0).length);
  program(inputs, (blocks, _, count) => {
    for (let k = 0; k < out.length; k++) {
      const block = blocks[skip + k];
      let part = 0;
      for (let i = 0; i < count; i++) part += block[i];
      const sum = out[k] + part;
      const added = sum - out[k];
      if (Number.isFinite(sum)) lost[k] += out[k] - (sum - added) + (part - added);
      out[k] = sum;
    }
  });
  for (let k = 0; k < out.length; k++) out[k] += lost[k];
  return out;
}

function tableFormula(graph: Graph, value: Node, variables: readonly string[], rows: number): TableFormula {
  const n = variables.length;
  const compile = compiler(rows);
  const inputs = variables.map((_, index) => graph.input(index));
  const gradient = lazy(() => gradientOf(graph, value, inputs));
  const triangle = () =>
    inputs.flatMap((by, i) => derivativesAlong(graph, gradient().slice(0, i + 1), [[by, graph.one]]));
  const programs = [
    lazy(() => compile([value])),
    lazy(() => compile([value, ...gradient()])),
    lazy(() => compile([value, ...gradient(), ...triangle()])),
  ];
  // The direction follows the point among the inputs.
  const product = lazy(() =>
    compile(
      derivativesAlong(
        graph,
        gradient(),
        inputs.map((input, index) => [input, graph.input(n + index)]),
      ),
    ),
  );
  const isLarge = lazy(() => n * (n + needed(gradient(), (node) => node.onInputs).length) > MAX_HESSIAN_NODES);

  const checked = <T extends ArrayLike<number>>(name: string, vector: T, length = n): T => {
    if (vector?.length === length) return vector;
    const names = `${variables.slice(0, 12).join(", ")}${n > 12 ? ", …" : ""}`;
    throw new RangeError(
      `The formula's variables are (${names}), so ${name} needs length ${length}, not ${vector?.length}.`,
    );
  };
  const hessianProduct: Formula["hessianProduct"] = (x, v, out = new Float64Array(n)) => {
    const both = new Float64Array(2 * n);
    both.set(checked("x", x));
    both.set(checked("v", v), n);
    return total(product(), both, 0, checked("out", out));
  };

  return {
    variables,
    scan: (x, order, visit) => programs[order]()(checked("x", x), visit),
    f: (x) => total(programs[0](), checked("x", x), 0, new Float64Array(1))[0],
    gradient: (x, out = new Float64Array(n)) => total(programs[1](), checked("x", x), 1, checked("out", out)),
    hessianProduct,
    hessian(x, out = new Float64Array(n * n)) {
      checked("out", out, n * n);
      const packed = isLarge()
        ? undefined
        : total(programs[2](), checked("x", x), 1 + n, new Float64Array((n * (n + 1)) / 2));
      const unit = new Float64Array(n);
      for (let i = 0; i < n; i++) {
        unit.fill(0)[i] = 1;
        const row = packed?.subarray((i * (i + 1)) / 2) ?? hessianProduct(x, unit);
        for (let j = 0; j <= i; j++) out[i * n + j] = out[j * n + i] = row[j];
      }
      return out;
    },
  };
}
