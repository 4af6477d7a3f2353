// Looks for the lowest point of a landscape, in rounds. Each round draws many candidates and descends from the best.
import { Drawing, PERIODIC } from "./draw.js";
import type { Candidate, Landscape } from "./landscape.js";
import type { Random } from "./random.js";
import { simplest } from "./simplest.js";

/** Few draws give varied descents, and many give good ones, so rounds differ in their number. */
const DRAWS = [4, 120] as const;
/** A frequency must be hit to within a cycle over the data, so it takes up to this many draws for each row. */
const DRAWS_FOR_EACH_ROW = 6;
/** The search ends after this many rounds without a better optimum, for each unknown that it draws. */
const PATIENCE = 10;
/** A sum of squares must be lower by this fraction to count as another optimum. */
const BETTER = 1e-4;
/** What a pass costs apart from its rows, in rows. */
const OVERHEAD = 150;
/** What the incomplete gamma or beta function costs, in ordinary operations. */
const COSTLY = 400;

export interface Effort {
  /** The most work to spend, counted in operations on one row. It is no time, so that the result is the same anywhere. */
  readonly budget: number;
  readonly random: Random;
  isInterrupted(): boolean;
  /** Whether free parameters keep the constraints. */
  isAllowed(x: Float64Array): boolean;
}

/** `edges` are rows at the ends of the data. The search first descends from the values of a `hint`, if there is one. */
export function search(landscape: Landscape, edges: readonly number[], effort: Effort, hint?: Float64Array): Candidate {
  const { shape, rows, linear, response, rounding } = landscape;
  const { random, isAllowed } = effort;
  const drawing = new Drawing(shape, linear, { rows, edges, response }, random);
  const given = Float64Array.from(shape.unknowns, (unknown) => unknown.given);
  const open = [...given.keys()].filter((k) => Number.isNaN(given[k]) && !linear.includes(k));
  if (open.length === 0) return landscape.descend(landscape.score(drawing.draw(given)));

  const isPeriodic = shape.nodes.some((node) => PERIODIC.has(node.operation) && node.unknowns.length > 0);
  const mostDraws = Math.max(DRAWS[1], isPeriodic ? DRAWS_FOR_EACH_ROW * rows : 0);
  const groups = groupsOf(landscape, open);
  const round = (kept: Float64Array) => {
    let lowest = landscape.score(drawing.draw(kept));
    for (let draws = random.size([DRAWS[0], mostDraws]); draws > 1; draws--) {
      const candidate = landscape.score(drawing.draw(kept));
      if (candidate.misfit < lowest.misfit) lowest = candidate;
    }
    return landscape.descend(lowest);
  };
  const mostPasses = effort.budget / costOfPass(landscape);
  const canGoOn = () => landscape.passes < mostPasses && !effort.isInterrupted();
  const isPerfect = ({ misfit, x }: Candidate) => response !== undefined && misfit <= rounding && isAllowed(x);

  let best = hint ? landscape.descend(landscape.score(hint)) : round(given);
  for (let idle = 0; idle < PATIENCE * open.length && canGoOn() && !isPerfect(best); idle++) {
    // Half the rounds keep the best so far but for one part, such as one of several peaks, which they draw afresh.
    const group =
      groups.length > 0 && best.misfit < Infinity && random.chance(0.5) && groups[random.index(groups.length)];
    const found = round(group ? best.values.map((value, k) => (group.includes(k) ? NaN : value)) : given);
    const margin = (response ? BETTER * found.misfit : 0) + rounding;
    if (found.misfit + margin < best.misfit) [best, idle] = [found, -1];
    // A constraint such as fast >= slow often serves only to choose among optima that are equally good.
    else if (found.misfit - margin < best.misfit && !isAllowed(best.x) && isAllowed(found.x)) best = found;
  }
  const twin = simplest(landscape, best, open);
  return isAllowed(twin.x) ? twin : best;
}

/** The sets of unknowns that belong to one part of the formula, short of all of them. */
function groupsOf({ shape }: Landscape, open: readonly number[]): number[][] {
  const groups = new Map<string, number[]>();
  for (const { unknowns, variesByRow } of shape.nodes) {
    const group = open.filter((k) => unknowns.includes(k));
    if (variesByRow && group.length > 0 && group.length < open.length) groups.set(`${group}`, group);
  }
  return [...groups.values()];
}

function costOfPass({ shape, rows }: Landscape): number {
  const operations = shape.nodes.filter(({ unknowns, variesByRow }) => variesByRow && unknowns.length > 0);
  const costly = operations.filter(({ operation }) => operation?.startsWith("fisher"));
  const slopes = shape.unknowns.flatMap(({ places }) => places);
  return (rows + OVERHEAD) * (operations.length + slopes.length) + rows * COSTLY * costly.length;
}
