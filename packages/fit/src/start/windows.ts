// A wave in a long record may have more cycles than a sample has rows. It then shows only in a short stretch.
import type { FormulaTerm } from "../models/formula-term.js";
import type { Parameters } from "../parameters/parameters.js";
import { PERIODIC } from "./draw.js";
import { BUDGET, type Explorer, type Find, SAMPLE } from "./explorer.js";

/** The first stretch holds about this many rows. */
const FIRST = SAMPLE / 4;
/** A frequency found in one stretch is still right to within a cycle over one this many times as long. */
const GROWTH = 3;

/** Finds the wave at the beginning of the record, and follows it through ever longer stretches to the whole. */
export function followWave(explorer: Explorer, given: Parameters): Find | undefined {
  const { term, observations, allRows } = explorer;
  if (allRows.length <= SAMPLE) return undefined;
  const { numbers } = term.dataOf(observations);
  const axis = numbers.get(axisOfWave(term, [...numbers.keys()]) ?? "");
  if (!axis) return undefined;
  const sorted = axis.slice().sort();
  let find: Find | undefined;
  for (let count = FIRST; count < GROWTH * allRows.length; count *= GROWTH) {
    const end = sorted[Math.min(count, allRows.length - 1)];
    const rows = allRows.filter((row) => axis[row] <= end);
    find = explorer.explore(rows, given, find ? 0 : BUDGET / 2, find?.parameters);
  }
  return find;
}

/** The first of the columns that the formula reads inside a periodic function, together with a parameter. */
function axisOfWave({ expression }: FormulaTerm, columns: readonly string[]): string | undefined {
  let axis: string | undefined;
  expression.fold<string[]>({
    number: () => [],
    comparison: () => [],
    name: (name) => [name],
    lookup: (name) => [name],
    apply(operation, operands) {
      const names = [...new Set(operands.flat())];
      const isWave = PERIODIC.has(operation) && names.some((name) => !columns.includes(name));
      if (isWave) axis ??= names.find((name) => columns.includes(name));
      return names;
    },
  });
  return axis;
}
