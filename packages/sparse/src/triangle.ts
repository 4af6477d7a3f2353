// The package's own form of a pattern, and what depends on the pattern alone.
import type { SparsePattern } from "./formats.js";
import { accumulate, ascends, distribute, lastOfEach, listOfEach, placesIn, sameList, search, tally } from "./lists.js";

/** Both triangles without the diagonal: the neighbours of `i` are at `starts[i]` up to `starts[i + 1]`. */
export interface Graph {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  /** Where the triangle keeps each edge's value. */
  readonly entries: Int32Array;
}

/** A variable with more neighbours than this is dense: methods that scan them at every step would be quadratic. */
export function denseDegree(n: number): number {
  return Math.max(16, 10 * Math.sqrt(n + 1));
}

export function isDense({ starts }: Graph, i: number): boolean {
  return starts[i + 1] - starts[i] > denseDegree(starts.length - 1);
}

/** The pattern of a lower triangle, by rows. Each row ascends, has no duplicates, and ends in its diagonal entry. */
export class Triangle {
  readonly n: number;
  #rows?: Int32Array;
  #diagonals?: Int32Array;
  #part?: Triangle;

  /** `origin` is the triangle of which this one is a principal part, with the variables and entries that it keeps. */
  constructor(
    readonly starts: Int32Array,
    readonly columns: Int32Array,
    readonly origin?: { triangle: Triangle; indices: Int32Array; entries: Int32Array },
  ) {
    this.n = starts.length - 1;
  }

  /** The least triangle that holds the coordinates, which must be in range. */
  static of(n: number, { rows, columns }: SparsePattern): Triangle {
    const ends = accumulate(tally(rows, new Int32Array(n + 1).fill(1, 1)));
    const all = distribute(rows, columns, ends, new Int32Array(ends[n]));
    const starts = tidyRows(all, ends, new Int32Array(n + 1));
    return new Triangle(starts, starts[n] === all.length ? all : all.slice(0, starts[n]));
  }

  get rows(): Int32Array {
    this.#rows ??= listOfEach(this.starts);
    return this.#rows;
  }

  /** The entry of each row's diagonal. */
  get diagonals(): Int32Array {
    this.#diagonals ??= lastOfEach(this.starts);
    return this.#diagonals;
  }

  /** Whether the pattern has this entry, in either triangle. */
  has(i: number, j: number): boolean {
    const row = Math.max(i, j);
    return search(this.columns, this.starts[row], this.starts[row + 1], Math.min(i, j)) >= 0;
  }

  /** The entry of each coordinate, or `undefined` if one is missing. */
  locate({ rows, columns }: SparsePattern): Int32Array | undefined {
    const entries = new Int32Array(rows.length);
    return findEntries(this.starts, this.columns, rows, columns, entries) ? entries : undefined;
  }

  /** The principal part on ascending `indices`. The last one is kept, since a free set soon settles. */
  part(indices: Int32Array): Triangle {
    if (this.#part?.origin && sameList(this.#part.origin.indices, indices)) return this.#part;
    const places = placesIn(indices, this.n);
    const starts = new Int32Array(indices.length + 1);
    const columns = new Int32Array(this.columns.length);
    const entries = new Int32Array(this.columns.length);
    const kept = keepRows(this, indices, places, starts, columns, entries)[indices.length];
    const origin = { triangle: this, indices: indices.slice(), entries: entries.subarray(0, kept) };
    this.#part = new Triangle(starts, columns.subarray(0, kept), origin);
    return this.#part;
  }

  /** The variables and the entries of `whole` that this triangle keeps, as a part of it or of one of its parts. */
  within(whole: Triangle): { indices: Int32Array; entries: Int32Array } {
    if (!this.origin) throw new RangeError("The pattern is not a part of the one that was analysed.");
    const { triangle, indices, entries } = this.origin;
    if (triangle === whole) return { indices, entries };
    const outer = triangle.within(whole);
    return { indices: indices.map((i) => outer.indices[i]), entries: entries.map((k) => outer.entries[k]) };
  }

  /** How many neighbours each variable has, from entry 1 on, after a zero. */
  degrees(): Int32Array {
    return countNeighbours(this.starts, this.columns, new Int32Array(this.n + 1));
  }

  graph(): Graph {
    const starts = accumulate(this.degrees());
    const graph = { starts, neighbours: new Int32Array(starts[this.n]), entries: new Int32Array(starts[this.n]) };
    listNeighbours(this.starts, this.columns, starts.slice(), graph.neighbours, graph.entries);
    return graph;
  }
}

/** Appends the diagonal to each row of `all`, which `ends` leaves room for. Sorts the rows and drops their duplicates. */
function tidyRows(all: Int32Array, ends: Int32Array, starts: Int32Array): Int32Array {
  for (let i = 0, from = 0, kept = 0, n = starts.length - 1; i < n; i++) {
    const last = ends[i];
    all[last] = i;
    if (!ascends(all, from, last)) all.subarray(from, last).sort();
    for (let previous = -1; from <= last; from++) {
      const column = all[from];
      if (column !== previous) all[kept++] = column;
      previous = column;
    }
    starts[i + 1] = kept;
  }
  return starts;
}

function findEntries(
  starts: Int32Array,
  own: Int32Array,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  out: Int32Array,
): boolean {
  for (let k = 0, entry = -1; k < out.length; k++) {
    const from = starts[rows[k]];
    const to = starts[rows[k] + 1];
    // Most lists are in order already.
    if (!(++entry >= from && entry < to && own[entry] === columns[k])) entry = search(own, from, to, columns[k]);
    if (entry < 0) return false;
    out[k] = entry;
  }
  return true;
}

/** Writes the part on `indices`, and the entry that each of its own comes from. Returns its starts. */
function keepRows(
  whole: Triangle,
  indices: Int32Array,
  places: Int32Array,
  starts: Int32Array,
  columns: Int32Array,
  entries: Int32Array,
): Int32Array {
  const { starts: from, columns: all } = whole;
  for (let p = 0, kept = 0; p < indices.length; p++) {
    for (let k = from[indices[p]], end = from[indices[p] + 1]; k < end; k++) {
      const column = places[all[k]];
      if (column < 0) continue;
      columns[kept] = column;
      entries[kept++] = k;
    }
    starts[p + 1] = kept;
  }
  return starts;
}

function countNeighbours(starts: Int32Array, columns: Int32Array, counts: Int32Array): Int32Array {
  for (let i = 1; i < starts.length; i++) {
    const last = starts[i] - 1;
    counts[i] = last - starts[i - 1];
    for (let k = starts[i - 1]; k < last; k++) counts[columns[k] + 1]++;
  }
  return counts;
}

function listNeighbours(
  starts: Int32Array,
  columns: Int32Array,
  next: Int32Array,
  neighbours: Int32Array,
  entries: Int32Array,
): void {
  for (let i = 0, n = starts.length - 1; i < n; i++) {
    let own = next[i];
    for (let k = starts[i], last = starts[i + 1] - 1; k < last; k++, own++) {
      const j = columns[k];
      const other = next[j]++;
      entries[own] = entries[other] = k;
      neighbours[own] = j;
      neighbours[other] = i;
    }
    next[i] = own;
  }
}
