import { dot, JacobianDifferences, maxNorm, notFinite, type Request, type Run, type Task } from "@arcopt/core";
import { checkRowCount, type Entry, limitAt } from "../option/read.js";
import { type Rows, rowsOf, transposed } from "../subproblem/matrix.js";
import { mapped, vector } from "../subproblem/vectors.js";
import { checkAnswered, readHessian, readJacobian, readValues } from "./answers.js";
import { ObjectiveSlopes } from "./objective.js";

/** An entry, with the place of its rows among all the rows. */
export interface Block extends Entry {
  readonly first: number;
  readonly size: number;
  /** Present if the Jacobian comes from differences. */
  readonly differences?: JacobianDifferences<Request>;
}

/** All the rows of the constraints, in order. It makes their calls, counts them and checks the answers. */
export class ConstraintRows {
  readonly blocks: Block[] = [];
  /** The objective's gradient is kept here too, since it is refined and differenced along with the rows'. */
  readonly objective: ObjectiveSlopes;
  lower: Float64Array = new Float64Array(0);
  upper: Float64Array = new Float64Array(0);
  /** Whether a missing Jacobian comes from central differences, which cost twice as much as forward ones. */
  #central = false;
  #hessian?: Float64Array;
  readonly #checked = new Set<Block>();

  constructor(
    private readonly run: Run,
    private readonly entries: readonly Entry[],
  ) {
    this.objective = new ObjectiveSlopes(run);
    Object.assign(run.evaluator.counts, { constraints: 0, jacobian: 0, constraintHessian: 0 });
  }

  get count(): number {
    return this.lower.length;
  }

  /** The relative error of a block's Jacobian. */
  accuracyOf({ differences }: Block): number {
    return differences ? differences.noise ** (this.#central ? 2 / 3 : 1 / 2) : Number.EPSILON;
  }

  /** The relative error of the least accurate Jacobian. */
  get accuracy(): number {
    return this.blocks.reduce((worst, block) => Math.max(worst, this.accuracyOf(block)), Number.EPSILON);
  }

  /** Goes over to central differences, and says whether any Jacobian comes from differences. */
  refine(): boolean {
    this.#central = true;
    return this.accuracy > Number.EPSILON;
  }

  /** Ends the run if a row's gradient is not finite. */
  checkFinite(jacobian: Rows, where: string): void {
    const row = jacobian.findIndex((slopes) => !(maxNorm(slopes) < Infinity));
    if (row >= 0) throw notFinite(`The Jacobian of ${this.nameOf(row)}`, where);
  }

  blockOf(row: number): Block {
    return this.blocks.find(({ first, size }) => row < first + size) as Block;
  }

  nameOf(row: number): string {
    const { name, first, size } = this.blockOf(row);
    return size > 1 ? `row ${row - first} of ${name}` : name;
  }

  /** The values at the start. They tell how many rows each entry has. */
  *begin(x: Float64Array): Task<Float64Array> {
    this.objective.begin();
    const parts = yield* this.run.evaluator.together(this.entries.length, (k) => this.#valuesOf(this.entries[k], x));
    let first = 0;
    for (const [k, entry] of this.entries.entries()) {
      const size = parts[k].length;
      const bare = entry.callbacks && !entry.callbacks.jacobian;
      const options = { box: this.run.domain.box, scale: this.run.scale, separateRows: true };
      const differences = bare ? new JacobianDifferences(this.#samplerOf(entry), options) : undefined;
      this.blocks.push({ ...entry, first, size, differences });
      first += size;
      checkRowCount(entry.name, first);
    }
    [this.lower, this.upper] = [vector(first), vector(first)];
    for (const { first, size, lower, upper } of this.blocks) {
      for (let i = 0; i < size; i++) {
        this.lower[first + i] = limitAt(lower, i);
        this.upper[first + i] = limitAt(upper, i);
      }
    }
    return this.#join(parts);
  }

  *values(x: Float64Array): Task<Float64Array> {
    const { blocks } = this;
    return this.#join(yield* this.run.evaluator.together(blocks.length, (k) => this.#valuesOf(blocks[k], x)));
  }

  /** The gradient of each row. `values` are those at `x`. */
  *jacobian(x: Float64Array, values: Float64Array): Task<Rows> {
    const { blocks } = this;
    const parts = yield* this.run.evaluator.together(blocks.length, (k) => this.jacobianOf(blocks[k], x, values));
    return ([] as Rows).concat(...parts);
  }

  *jacobianOf(block: Block, x: Float64Array, values?: Float64Array): Task<Rows> {
    const { run } = this;
    const { name, matrix, callbacks, first, size } = block;
    if (matrix) return matrix;
    const jacobian = callbacks?.jacobian;
    if (jacobian) {
      const out = new Float64Array(size * run.n);
      const answer = yield* run.evaluator.call("gradient", (at) => this.#count("jacobian", jacobian(at, out)), x);
      checkAnswered(`${name}.jacobian`, answer, jacobian.length !== 1);
      readJacobian(`${name}.jacobian`, answer, size, run.n, out);
      return rowsOf(out, size, run.n);
    }
    const differences = block.differences as JacobianDifferences<Request>;
    if (values) return transposed(yield* differences.jacobian(x, values.subarray(first, first + size), this.#central));
    // Without values, this is a point next to the site. It reuses the site's steps, and must not change them.
    return transposed(yield* differences.alike(this.#samplerOf(block), x, yield* this.#valuesOf(block, x)));
  }

  #samplerOf(entry: Entry) {
    const { evaluator } = this.run;
    return { at: (x: Float64Array) => this.#valuesOf(entry, x), together: evaluator.together.bind(evaluator) };
  }

  /** Adds the Hessians that the caller supplies, each times its row's weight. */
  *addHessians(x: Float64Array, weights: Float64Array, sum: Rows): Task<void> {
    const { n, evaluator, domain } = this.run;
    const onBound = (j: number): boolean => x[j] === domain.box?.lower[j] || x[j] === domain.box?.upper[j];
    for (const block of this.blocks) {
      const hessian = block.callbacks?.hessian;
      const own = weights.slice(block.first, block.first + block.size);
      if (!hessian || own.every((weight) => weight === 0)) continue;
      this.#hessian ??= new Float64Array(n * n);
      const [name, out] = [`${block.name}.hessian`, this.#hessian.fill(0)];
      const answer = yield* evaluator.call(
        "hessian",
        (at) => this.#count("constraintHessian", hessian(at, own, out)),
        x,
      );
      checkAnswered(name, answer, hessian.length !== 2);
      readHessian(name, answer, n, out, !this.#checked.has(block));
      this.#checked.add(block);
      for (let i = 0; i < n; i++) {
        for (let j = 0; j <= i; j++) {
          const entry = (out[i * n + j] + out[j * n + i]) / 2;
          // Curvature may be infinite on a bound, as that of x^1.5 is at 0. There it is left out.
          if (Number.isFinite(entry)) sum[j][i] = sum[i][j] += entry;
          else if (!onBound(i) && !onBound(j)) throw notFinite(name);
        }
      }
    }
  }

  #count<T>(counter: "constraints" | "jacobian" | "constraintHessian", answer: T): T {
    const { counts } = this.run.evaluator;
    counts[counter] = (counts[counter] ?? 0) + 1;
    return answer;
  }

  *#valuesOf({ name, matrix, callbacks, size }: Entry, x: Float64Array): Task<Float64Array> {
    if (!callbacks) return mapped(vector(size ?? 0), (_, i) => dot((matrix as Rows)[i], x));
    const answer = yield* this.run.evaluator.call("f", (at) => this.#count("constraints", callbacks.values(at)), x);
    return readValues(`${name}.values`, answer, size);
  }

  #join(parts: Float64Array[]): Float64Array {
    if (parts.length === 1) return parts[0];
    const values = vector(this.count);
    for (const [k, { first }] of this.blocks.entries()) values.set(parts[k], first);
    return values;
  }
}
