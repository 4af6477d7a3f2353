import { pickRows } from "../data/columns.js";
import type { Selection } from "../data/observations.js";
import type { FormulaTerm } from "../models/formula-term.js";
import { isFeasible } from "../parameters/constraints.js";
import type { Parameters } from "../parameters/parameters.js";
import type { SolverOptions } from "../solving/solve.js";
import type { Landscape } from "./landscape.js";
import { Random } from "./random.js";
import { search } from "./search.js";

/** A search looks at no more rows than this, which is enough to see the shape of a curve. */
export const SAMPLE = 500;
/** The work of a search that never runs out of patience, in operations on one row: about half a second. */
export const BUDGET = 1.2e8;

/** The landscape on some of the rows. `pick` takes those rows from any array that has one number for each. */
export type LandscapeOn = (
  rows: Selection,
  parameters: Parameters,
  pick: (all: Float64Array) => Float64Array,
) => Landscape;

/** Parameters that all have a start, and how badly that fits the rows that were searched. */
export interface Find {
  readonly parameters: Parameters;
  readonly misfit: number;
}

/** Runs searches on any part of the data. */
export class Explorer {
  readonly allRows: number[];
  private readonly random = new Random();
  private readonly isInterrupted: () => boolean;

  constructor(
    readonly term: FormulaTerm,
    readonly observations: Selection,
    private readonly landscapeOn: LandscapeOn,
    { signal, timeLimit = Infinity }: SolverOptions,
  ) {
    const deadline = performance.now() + 1000 * timeLimit;
    this.isInterrupted = () => Boolean(signal?.aborted) || performance.now() > deadline;
    this.allRows = Array.from({ length: observations.rows }, (_, row) => row);
  }

  /** Searches for the values that `parameters` lack, beginning with a descent from the start of `hint` if there is one. */
  explore(rows: readonly number[], parameters: Parameters, budget: number, hint?: Parameters): Find {
    const { random, isInterrupted } = this;
    const sample = sampleOf(rows);
    const columns = this.observations.columns.map((column) => pickRows(column, sample));
    const selection = { columns, rows: sample.length, omitted: [], placeOf: (row: number) => row };
    const landscape = this.landscapeOn(selection, parameters, (values) => pickRows({ values }, sample).values);
    const edges = columns
      .slice(0, this.term.inputs.length)
      .flatMap(({ values }) => [values.indexOf(Math.min(...values)), values.indexOf(Math.max(...values))]);
    const isAllowed = (x: Float64Array) => isFeasible(parameters.constraints, x);
    const known = hint?.named(hint.start);
    const values =
      known && Float64Array.from(landscape.shape.unknowns, ({ places }) => known[parameters.free[places[0]]]);
    const { x, misfit } = search(landscape, [...new Set(edges)], { random, isInterrupted, isAllowed, budget }, values);
    // Where nothing finite was found, the fit itself will say in which row the model fails.
    return { parameters: parameters.startingAt(x.map((value) => (Number.isFinite(value) ? value : 1))), misfit };
  }
}

/**
 * One row at random from each of equal stretches, since evenly spaced rows would mistake one frequency for another.
 * The same rows always give the same sample, so that two searches of them can be compared.
 */
function sampleOf(rows: readonly number[]): readonly number[] {
  if (rows.length <= SAMPLE) return rows;
  const [stretch, random] = [rows.length / SAMPLE, new Random()];
  return Array.from({ length: SAMPLE }, (_, k) => rows[Math.floor((k + random.uniform()) * stretch)]);
}
