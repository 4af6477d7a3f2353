// A start in which each level of a category has values of its own.
import { memberName } from "../parameters/names.js";
import { Parameters } from "../parameters/parameters.js";
import { BUDGET, type Explorer, type Find } from "./explorer.js";

/** The rows of one level, and its parameters that have no start. */
interface Level {
  readonly names: string[];
  readonly rows: number[];
}

/**
 * Searches each level's rows in turn, from a `pooled` start in which all levels are alike. Pooling can hide the shared
 * parameters, as when two levels have opposite signs, so the largest level gives a second opinion on those.
 */
export function separateLevels(explorer: Explorer, given: Parameters, pooled: Parameters): Parameters {
  const levels = levelsOf(explorer, given);
  if (levels.length === 0) return pooled;

  /** Searches for some parameters, with the others held at their `current` values. */
  const refine = (current: Parameters, { names, rows }: Level, budget: number): Find => {
    const choice = current.all.map((parameter, k) =>
      names.includes(parameter.name) ? given.all[k] : { ...parameter, isFixed: true },
    );
    const { parameters, misfit } = explorer.explore(rows, new Parameters(choice), budget, current);
    if (misfit === Infinity) return { parameters: current, misfit };
    const named = parameters.named(parameters.start);
    return { parameters: current.startingAt(current.free.map((name) => named[name])), misfit };
  };

  const largest = levels.reduce((first, second) => (second.rows.length > first.rows.length ? second : first));
  const shared = given.free.filter((name) => explorer.term.plain.includes(name));
  const opinions = [pooled];
  if (shared.length > 0) {
    opinions.push(refine(pooled, { ...largest, names: [...largest.names, ...shared] }, BUDGET / 4).parameters);
  }
  const finds = opinions.map((opinion) => {
    let find: Find = { parameters: opinion, misfit: 0 };
    for (const level of levels) {
      const next = refine(find.parameters, level, BUDGET / levels.length / opinions.length);
      find = { parameters: next.parameters, misfit: find.misfit + next.misfit };
    }
    return find;
  });
  return finds.reduce((first, second) => (second.misfit < first.misfit ? second : first)).parameters;
}

function levelsOf({ term, observations }: Explorer, { all }: Parameters): Level[] {
  const open = new Set(all.filter(({ value }) => Number.isNaN(value)).map(({ name }) => name));
  return [...term.dataOf(observations).categories].flatMap(([column, { levels, codes }]) => {
    const families = term.expression.lookups.filter((lookup) => lookup.column === column);
    const found = levels.map(
      (level): Level => ({
        names: families.map(({ name }) => memberName(name, level)).filter((name) => open.has(name)),
        rows: [],
      }),
    );
    for (const [row, code] of codes.entries()) found[code].rows.push(row);
    return found.filter(({ names }) => names.length > 0);
  });
}
