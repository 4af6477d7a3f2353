// The package's own form of a pattern, and what depends on the pattern alone.
import type { SparsePattern } from "./formats.js";

/** Both triangles without the diagonal: the neighbours of `i` are at `starts[i]` up to `starts[i + 1]`. */
export interface Graph {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  /** Where the triangle keeps each edge's value. */
  readonly entries: Int32Array;
}

/** Turns the counts at `1…n` into the starts of `n` lists. */
export function accumulate(counts: Int32Array): Int32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
}

/** The place of each of `0…n − 1` in `list`, or −1. */
export function placesIn(list: Int32Array, n: number): Int32Array {
  const places = new Int32Array(n).fill(-1);
  for (let k = 0; k < list.length; k++) places[list[k]] = k;
  return places;
}

/** The place of `value` in the ascending `list[from…to − 1]`, or −1. */
export function search(list: Int32Array, from: number, to: number, value: number): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (list[middle] === value) return middle;
    if (list[middle] < value) from = middle + 1;
    else to = middle;
  }
  return -1;
}

export function sameList(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

function ascends(list: Int32Array, from: number, to: number): boolean {
  for (let k = from + 1; k < to; k++) if (list[k] < list[k - 1]) return false;
  return true;
}

/** Whether variable `i` has so many neighbours that methods which scan them at every step would be quadratic. */
export function isDense({ starts }: Graph, i: number): boolean {
  return starts[i + 1] - starts[i] > Math.max(16, 10 * Math.sqrt(starts.length));
}

/** The pattern of a lower triangle, by rows. Each row ascends, has no duplicates, and ends in its diagonal entry. */
export class Triangle {
  readonly n: number;
  #rows?: Int32Array;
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
    const ends = new Int32Array(n + 1).fill(1, 1);
    for (let k = 0; k < rows.length; k++) ends[rows[k] + 1]++;
    const all = new Int32Array(accumulate(ends)[n]);
    for (let k = 0; k < rows.length; k++) all[ends[rows[k]]++] = columns[k];
    const starts = new Int32Array(n + 1);
    for (let i = 0, from = 0, kept = 0; i < n; i++) {
      all[ends[i]++] = i;
      if (!ascends(all, from, ends[i] - 1)) all.subarray(from, ends[i]).sort();
      for (; from < ends[i]; from++) if (kept === starts[i] || all[from] !== all[kept - 1]) all[kept++] = all[from];
      starts[i + 1] = kept;
    }
    return new Triangle(starts, all.slice(0, starts[n]));
  }

  get rows(): Int32Array {
    if (!this.#rows) {
      this.#rows = new Int32Array(this.columns.length);
      for (let i = 0, k = 0; i < this.n; i++) while (k < this.starts[i + 1]) this.#rows[k++] = i;
    }
    return this.#rows;
  }

  /** Whether the pattern has this entry, in either triangle. */
  has(i: number, j: number): boolean {
    const row = Math.max(i, j);
    return search(this.columns, this.starts[row], this.starts[row + 1], Math.min(i, j)) >= 0;
  }

  /** The entry of each coordinate, or `undefined` if one is missing. */
  locate({ rows, columns }: SparsePattern): Int32Array | undefined {
    const entries = new Int32Array(rows.length);
    for (let k = 0; k < rows.length; k++) {
      entries[k] = search(this.columns, this.starts[rows[k]], this.starts[rows[k] + 1], columns[k]);
      if (entries[k] < 0) return;
    }
    return entries;
  }

  /** The principal part on ascending `indices`. The last one is kept, since a free set soon settles. */
  part(indices: Int32Array): Triangle {
    if (this.#part?.origin && sameList(this.#part.origin.indices, indices)) return this.#part;
    const places = placesIn(indices, this.n);
    const starts = new Int32Array(indices.length + 1);
    const columns = new Int32Array(this.columns.length);
    const entries = new Int32Array(this.columns.length);
    let kept = 0;
    for (let p = 0; p < indices.length; p++) {
      for (let k = this.starts[indices[p]]; k < this.starts[indices[p] + 1]; k++) {
        if (places[this.columns[k]] < 0) continue;
        columns[kept] = places[this.columns[k]];
        entries[kept++] = k;
      }
      starts[p + 1] = kept;
    }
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

  graph(): Graph {
    const { n, columns } = this;
    const starts = new Int32Array(n + 1);
    for (let i = 0; i < n; i++) {
      for (let k = this.starts[i]; k < this.starts[i + 1] - 1; k++) {
        starts[i + 1]++;
        starts[columns[k] + 1]++;
      }
    }
    const next = accumulate(starts).slice();
    const neighbours = new Int32Array(starts[n]);
    const entries = new Int32Array(starts[n]);
    for (let i = 0; i < n; i++) {
      for (let k = this.starts[i]; k < this.starts[i + 1] - 1; k++) {
        const j = columns[k];
        entries[next[i]] = entries[next[j]] = k;
        neighbours[next[i]++] = j;
        neighbours[next[j]++] = i;
      }
    }
    return { starts, neighbours, entries };
  }
}
