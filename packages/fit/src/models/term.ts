import type { Kind, Reading } from "../data/columns.js";
import type { Selection } from "../data/observations.js";
import type { Table } from "../data/table.js";
import type { Parameters } from "../parameters/parameters.js";
import type { Model } from "./model.js";

/** A column that a term reads, and how it reads it. */
export interface Input {
  readonly name: string;
  readonly kind: Kind;
  readonly declared?: boolean;
}

/** What is computed for each row, before it is bound to data. */
export interface Term {
  readonly inputs: readonly Input[];
  /** The selection's columns begin with the inputs, in their order. */
  bind(selection: Selection, parameters: Parameters): Model;
}

export function readingsOf({ inputs }: Term, table: Table): Reading[] {
  return inputs.map(({ name, ...how }) => ({ source: table.column(name), ...how }));
}

/** The levels of each input that is a category. */
export function levelsOf({ inputs }: Term, { columns }: Selection): Record<string, string[]> {
  return Object.fromEntries(
    inputs.flatMap(({ name, kind }, k) =>
      kind === "category" || kind === "text" ? [[name, (columns[k].levels ?? []).map(String)]] : [],
    ),
  );
}
