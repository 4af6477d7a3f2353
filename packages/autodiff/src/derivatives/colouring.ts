// Variables that share no row of the Hessian get one colour, and one product gives all their columns (Curtis, Powell
// and Reid, 1974). A variable that meets most others, as a hyperparameter does, gets a colour of its own, and its row is
// read from its column.
import type { Curvature } from "./curvature.js";

/** How to get the lower triangle of a Hessian from few products. */
export interface Plan {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** For each colour, its variables, the entries that its product gives, and the row of the product that holds each. */
  readonly colours: readonly { variables: number[]; entries: number[]; sources: number[] }[];
}

/** The most neighbours that a variable may have and still share a colour. It makes the two kinds of colours fewest. */
function crowdedAbove(neighbours: readonly number[][]): number {
  const degrees = Int32Array.from(neighbours, ({ length }) => length)
    .sort()
    .reverse();
  let best = 0;
  for (let k = 1; k < degrees.length; k++) if (k + degrees[k] < best + degrees[best]) best = k;
  // Where sharing saves nothing, the search for colours can be saved.
  return best + degrees[best] >= degrees.length ? 0 : degrees[best];
}

export function planFor(neighbours: readonly number[][]): Plan {
  const limit = crowdedAbove(neighbours);
  const isCrowded = (j: number) => neighbours[j].length > limit;
  const colourOf = new Int32Array(neighbours.length).fill(-1);
  const takenFor = new Int32Array(neighbours.length).fill(-1);
  let used = 0;
  for (const [j, near] of neighbours.entries()) {
    if (isCrowded(j)) continue;
    for (const i of near) {
      if (!isCrowded(i)) for (const other of neighbours[i]) if (colourOf[other] >= 0) takenFor[colourOf[other]] = j;
    }
    for (colourOf[j] = 0; takenFor[colourOf[j]] === j; ) colourOf[j]++;
    used = Math.max(used, colourOf[j] + 1);
  }
  for (const j of neighbours.keys()) if (isCrowded(j)) colourOf[j] = used++;

  const colours: Plan["colours"] = Array.from({ length: used }, () => ({ variables: [], entries: [], sources: [] }));
  const [rows, columns]: number[][] = [[], []];
  for (const [i, near] of neighbours.entries()) {
    colours[colourOf[i]].variables.push(i);
    for (const j of near) {
      if (j > i) continue;
      const { entries, sources } = colours[colourOf[isCrowded(i) ? i : j]];
      entries.push(rows.length);
      sources.push(isCrowded(i) ? j : i);
      rows.push(i);
      columns.push(j);
    }
  }
  return { rows: Int32Array.from(rows), columns: Int32Array.from(columns), colours };
}

/** The plan for a Hessian in which any entry may be other than zero. */
export function fullPlan(n: number): Plan {
  const all = Array.from({ length: n }, (_, j) => j);
  return planFor(all.map(() => all));
}

/** The Hessian's entries, in the order of the plan. */
export function entriesOf(curvature: Curvature, { rows, colours }: Plan): Float64Array {
  const n = curvature.tape.program.variables;
  const [values, v, product] = [new Float64Array(rows.length), new Float64Array(n), new Float64Array(n)];
  for (const { variables, entries, sources } of colours) {
    for (const j of variables) v[j] = 1;
    curvature.multiply(v, product);
    for (const j of variables) v[j] = 0;
    for (let k = 0; k < entries.length; k++) values[entries[k]] = product[sources[k]];
  }
  return values;
}
