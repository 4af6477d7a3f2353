// Finds a start for the parameters of a formula that have none.
import { pickRows } from "../data/columns.js";
import type { Observations, Selection } from "../data/observations.js";
import type { FormulaTerm } from "../models/formula-term.js";
import { memberName } from "../parameters/names.js";
import { Parameters } from "../parameters/parameters.js";
import type { SolverOptions } from "../solving/solve.js";
import type { Target } from "../squares/sum-of-squares.js";
import { CurveLandscape } from "./curve.js";
import { DensityLandscape } from "./density.js";
import type { Candidate, Landscape } from "./landscape.js";
import { Random } from "./random.js";
import { type Effort, search } from "./search.js";

/** The search looks at no more rows than this, which is enough to see the shape of a curve. */
const SAMPLE = 500;
/** The work of a search that never runs out of patience, in operations on one row: about half a second. */
const BUDGET = 1.2e8;

/** The landscape on some of the rows. `pick` takes those rows from any array that has one number for each. */
type LandscapeOn = (rows: Selection, parameters: Parameters, pick: (all: Float64Array) => Float64Array) => Landscape;

export function startOfCurve(
  term: FormulaTerm,
  observations: Selection,
  parameters: Parameters,
  { response, factors }: Target,
  options: SolverOptions,
): Parameters {
  if (!parameters.start.some(Number.isNaN)) return parameters;
  const landscapeOn: LandscapeOn = (rows, choice, pick) =>
    new CurveLandscape(term, rows, choice, { response: pick(response), factors: pick(factors) });
  return new Explorer(term, observations, landscapeOn, options).byLevels(parameters);
}

export function startOfDensity(
  term: FormulaTerm,
  observations: Observations,
  parameters: Parameters,
  options: SolverOptions,
): Parameters {
  if (!parameters.start.some(Number.isNaN)) return parameters;
  const landscapeOn: LandscapeOn = (rows, choice, pick) =>
    new DensityLandscape(term, rows, choice, pick(observations.weights));
  return new Explorer(term, observations, landscapeOn, options).pooled(parameters);
}

class Explorer {
  private readonly effort: Omit<Effort, "budget">;
  private readonly allRows: number[];

  constructor(
    private readonly term: FormulaTerm,
    private readonly observations: Selection,
    private readonly landscapeOn: LandscapeOn,
    { signal, timeLimit = Infinity }: SolverOptions,
  ) {
    const deadline = performance.now() + 1000 * timeLimit;
    this.effort = {
      random: new Random(),
      isInterrupted: () => Boolean(signal?.aborted) || performance.now() > deadline,
    };
    this.allRows = Array.from({ length: observations.rows }, (_, row) => row);
  }

  /** A start in which all levels of a family are alike. */
  pooled(parameters: Parameters): Parameters {
    const { x } = this.explore(this.allRows, parameters, BUDGET);
    // Where nothing finite was found, the fit itself will say in which row the model fails.
    return parameters.startingAt(x.map((value) => (Number.isFinite(value) ? value : 1)));
  }

  /**
   * A start in which each level has values of its own, found on its own rows with the shared parameters held. Pooling
   * can hide the shared ones, as when two levels have opposite signs, so the largest level gives a second opinion.
   */
  byLevels(parameters: Parameters): Parameters {
    const pooled = this.pooled(parameters);
    const levels = this.levelsOf(parameters);
    if (levels.length === 0) return pooled;
    const largest = levels.reduce((first, second) => (second.rows.length > first.rows.length ? second : first));
    const shared = parameters.free.filter((name) => this.term.plain.includes(name));
    const opinions = [pooled];
    if (shared.length > 0) opinions.push(this.refine(pooled, largest, BUDGET / 4, parameters, shared).parameters);
    const outcomes = opinions.map((opinion) => {
      let outcome = { parameters: opinion, misfit: 0 };
      for (const level of levels) {
        const next = this.refine(outcome.parameters, level, BUDGET / levels.length / opinions.length, parameters);
        outcome = { parameters: next.parameters, misfit: outcome.misfit + next.misfit };
      }
      return outcome;
    });
    return outcomes.reduce((first, second) => (second.misfit < first.misfit ? second : first)).parameters;
  }

  /** For each level of each category, its rows and its parameters that have no start. */
  private levelsOf({ all }: Parameters): Level[] {
    const open = new Set(all.filter(({ value }) => Number.isNaN(value)).map(({ name }) => name));
    return [...this.term.dataOf(this.observations).categories].flatMap(([column, { levels, codes }]) => {
      const families = this.term.expression.lookups.filter((lookup) => lookup.column === column);
      const found = levels.map(
        (level): Level => ({
          names: families.map(({ name }) => memberName(name, level)).filter((name) => open.has(name)),
          rows: [],
        }),
      );
      for (const row of this.allRows) found[codes[row]].rows.push(row);
      return found.filter(({ names }) => names.length > 0);
    });
  }

  /** Searches for one level's parameters, and for the `shared` ones, with the others held at their `current` values. */
  private refine(
    current: Parameters,
    { names, rows }: Level,
    budget: number,
    given: Parameters,
    shared: string[] = [],
  ) {
    const isOpen = (name: string) => names.includes(name) || shared.includes(name);
    const choice = new Parameters(
      current.all.map((parameter, k) => (isOpen(parameter.name) ? given.all[k] : { ...parameter, isFixed: true })),
    );
    const { x, misfit } = this.explore(rows, choice, budget, current);
    if (misfit === Infinity) return { parameters: current, misfit };
    const named = choice.named(x);
    return { parameters: current.startingAt(current.free.map((name) => named[name])), misfit };
  }

  private explore(rows: readonly number[], parameters: Parameters, budget: number, hint?: Parameters): Candidate {
    const sample = this.sampleOf(rows);
    const columns = this.observations.columns.map((column) => pickRows(column, sample));
    const selection = { columns, rows: sample.length, omitted: [], placeOf: (row: number) => row };
    const landscape = this.landscapeOn(selection, parameters, (values) => pickRows({ values }, sample).values);
    const edges = columns
      .slice(0, this.term.inputs.length)
      .flatMap(({ values }) => [values.indexOf(Math.min(...values)), values.indexOf(Math.max(...values))]);
    const known = hint?.named(hint.start);
    const values =
      known && Float64Array.from(landscape.shape.unknowns, ({ places }) => known[parameters.free[places[0]]]);
    return search(landscape, [...new Set(edges)], { ...this.effort, budget }, values);
  }

  /** One row at random from each of equal stretches. Evenly spaced rows would mistake one frequency for another. */
  private sampleOf(rows: readonly number[]): readonly number[] {
    if (rows.length <= SAMPLE) return rows;
    const stretch = rows.length / SAMPLE;
    return Array.from({ length: SAMPLE }, (_, k) => rows[Math.floor((k + this.effort.random.uniform()) * stretch)]);
  }
}

interface Level {
  readonly names: string[];
  readonly rows: number[];
}
