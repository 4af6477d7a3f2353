// The structure of a Cholesky factor, which depends on the pattern alone (Liu, 1990).
import type { SparseLayout } from "@arcopt/core";
import { dissect } from "./dissection.js";
import { Envelope } from "./envelope.js";
import { gridAxes } from "./grid.js";
import { listOfEach, placesIn, search } from "./lists.js";
import { minimumDegree } from "./ordering.js";
import type { Graph, Triangle } from "./triangle.js";

/** Wider panels leave too much of the work outside the blocked kernel. */
const MAX_WIDTH = 48;
/** A wider panel runs faster, so it may hold this many zeros, and beyond them this share of its entries. */
const FREE_ZEROS = 12;
const ZERO_SHARE = 0.15;

/** The variables keep their order if the factor then has at most this many times the entries of the matrix. */
const MOST_GROWTH = 1.5;
/** Up to this many multiplications for each variable, the envelope is quicker to factorize than any panels. */
const NARROW = 30;

/** What the pattern alone tells about its factor. */
export interface Structure {
  /** Column `k` of the factor belongs to variable `order[k]`. */
  readonly order: Int32Array;
  /** The entries of the factor. */
  readonly size: number;
  /** The multiplications of one factorization, roughly. */
  readonly work: number;
  /** The layout, given the triangle that was analysed. */
  layout(triangle: Triangle): SparseLayout;
}

/** The factor as panels: runs of columns that have the same rows, each stored as a dense block by columns. */
class Panels implements Structure {
  /** The panel of each column. */
  readonly panelOf: Int32Array;
  /** Where each panel's block starts, and at the end the size of the factor. */
  readonly offsets: Int32Array;
  /** The multiplications of one factorization, roughly. */
  readonly work: number = 0;

  /**
   * Column `k` is variable `order[k]`. Panel `p` has the columns from `firsts[p]`, and the ascending rows from
   * `rows[rowStarts[p]]`, which begin with its own columns.
   */
  constructor(
    readonly order: Int32Array,
    readonly firsts: Int32Array,
    readonly rowStarts: Int32Array,
    readonly rows: Int32Array,
  ) {
    this.panelOf = listOfEach(firsts);
    this.offsets = new Int32Array(firsts.length);
    for (let p = 0; p + 1 < firsts.length; p++) {
      const width = firsts[p + 1] - firsts[p];
      const height = rowStarts[p + 1] - rowStarts[p];
      this.offsets[p + 1] = this.offsets[p] + width * (height + 1);
      this.work += (width * (height * (height - width) + (width * width) / 3)) / 2;
    }
  }

  get size(): number {
    return this.offsets[this.offsets.length - 1];
  }

  layout(triangle: Triangle): SparseLayout {
    const { order, size, firsts, rowStarts, rows, offsets } = this;
    return { kind: "supernodal", order, size, firsts, rowStarts, rows, offsets, targets: this.#targets(triangle) };
  }

  /** Where each entry of the triangle lies in the factor. */
  #targets({ n, starts, columns }: Triangle): Int32Array {
    const { firsts, rowStarts } = this;
    const places = placesIn(this.order, n);
    const targets = new Int32Array(columns.length);
    for (let i = 0; i < n; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const column = Math.min(places[i], places[columns[k]]);
        const p = this.panelOf[column];
        const row = search(this.rows, rowStarts[p], rowStarts[p + 1], Math.max(places[i], places[columns[k]]));
        targets[k] =
          this.offsets[p] + (column - firsts[p]) * (rowStarts[p + 1] - rowStarts[p] + 1) + row - rowStarts[p];
      }
    }
    return targets;
  }
}

/** The parent of each column in the elimination tree, or −1. */
function eliminationTree({ starts, neighbours }: Graph, order: Int32Array, places: Int32Array): Int32Array {
  const parents = new Int32Array(order.length).fill(-1);
  const shortcuts = parents.slice();
  for (let k = 0; k < order.length; k++) {
    for (let e = starts[order[k]]; e < starts[order[k] + 1]; e++) {
      for (let j = places[neighbours[e]]; j >= 0 && j < k; ) {
        const next = shortcuts[j];
        shortcuts[j] = k;
        if (next < 0) parents[j] = k;
        j = next;
      }
    }
  }
  return parents;
}

/** The order with the same fill in which each subtree is contiguous, so that like columns are neighbours. */
function postorder(order: Int32Array, parents: Int32Array): Int32Array {
  const n = order.length;
  const sizes = new Int32Array(n).fill(1);
  for (let k = 0; k < n; k++) if (parents[k] >= 0) sizes[parents[k]] += sizes[k];
  // Each node takes the last free places of its parent's range, and the very last for itself.
  const ends = new Int32Array(n + 1).fill(n);
  const result = new Int32Array(n);
  for (let k = n - 1; k >= 0; k--) {
    const parent = parents[k] < 0 ? n : parents[k];
    ends[k] = ends[parent] - 1;
    ends[parent] -= sizes[k];
    result[ends[k]] = order[k];
  }
  return result;
}

function fillReducingOrder(graph: Graph, maxEntries: number): Int32Array | undefined {
  const order = minimumDegree(graph, maxEntries);
  return order && postorder(order, eliminationTree(graph, order, placesIn(order, order.length)));
}

/** The first column of each panel. A column joins its child's panel if that adds few zeros to it. */
function groupIntoPanels(parents: Int32Array, heights: Int32Array): Int32Array {
  const n = parents.length;
  const firsts = new Int32Array(n + 1);
  let panels = 0;
  for (let k = 1, zeros = 0; k < n; k++) {
    const width = k - firsts[panels];
    zeros += width * (heights[k] + 1 - heights[k - 1]);
    if (parents[k - 1] === k && width < MAX_WIDTH && zeros <= FREE_ZEROS + ZERO_SHARE * width * heights[k]) continue;
    firsts[++panels] = k;
    zeros = 0;
  }
  firsts[++panels] = n;
  return firsts.slice(0, panels + 1);
}

/**
 * Adds the entries below the diagonal to each column's height, unless there are too many. Row `k` has an entry in each
 * column on the paths up the tree from its neighbours to `k`.
 */
function countHeights(
  { starts, neighbours }: Graph,
  order: Int32Array,
  places: Int32Array,
  parents: Int32Array,
  heights: Int32Array,
  maxEntries: number,
): boolean {
  const seen = new Int32Array(order.length);
  for (let k = 0, entries = order.length; k < order.length; k++) {
    for (let e = starts[order[k]], end = starts[order[k] + 1]; e < end; e++) {
      for (let j = places[neighbours[e]]; j < k && seen[j] !== k; j = parents[j]) {
        seen[j] = k;
        heights[j]++;
        entries++;
      }
    }
    if (entries > maxEntries) return false;
  }
  return true;
}

function rowStartsOf(firsts: Int32Array, heights: Int32Array): Int32Array {
  const rowStarts = new Int32Array(firsts.length);
  for (let p = 1; p < firsts.length; p++)
    rowStarts[p] = rowStarts[p - 1] + firsts[p] - firsts[p - 1] + heights[firsts[p] - 1] - 1;
  return rowStarts;
}

/** The rows of all panels, by the walk of `countHeights` from panel to panel. */
function rowsOf(
  { starts, neighbours }: Graph,
  order: Int32Array,
  places: Int32Array,
  parents: Int32Array,
  firsts: Int32Array,
  rowStarts: Int32Array,
): Int32Array {
  const panelOf = listOfEach(firsts);
  const rows = new Int32Array(rowStarts[firsts.length - 1]);
  const next = rowStarts.slice();
  const seen = new Int32Array(firsts.length).fill(-1);
  for (let k = 0; k < order.length; k++) {
    const own = panelOf[k];
    rows[next[own]++] = k;
    for (let e = starts[order[k]], end = starts[order[k] + 1]; e < end; e++) {
      for (let p = panelOf[places[neighbours[e]]]; p < own && seen[p] !== k; p = panelOf[parents[firsts[p + 1] - 1]]) {
        seen[p] = k;
        rows[next[p]++] = k;
      }
    }
  }
  return rows;
}

/** Orders a pattern and finds its factor's structure; `undefined` if that has more than `maxEntries`. */
export function analyse(triangle: Triangle, maxEntries: number): Structure | undefined {
  const { n } = triangle;
  const envelope = new Envelope(triangle);
  if (envelope.work <= NARROW * n) return envelope.size <= maxEntries ? envelope : undefined;
  const graph = triangle.graph();
  const banded = envelope.size <= MOST_GROWTH * triangle.columns.length;
  const axes = banded ? undefined : gridAxes(triangle);
  const order = banded ? envelope.order : axes ? dissect(axes, envelope.order) : fillReducingOrder(graph, maxEntries);
  if (!order) return;
  const places = placesIn(order, n);
  const parents = eliminationTree(graph, order, places);
  const heights = new Int32Array(n).fill(1);
  if (!countHeights(graph, order, places, parents, heights, maxEntries)) return;
  const firsts = groupIntoPanels(parents, heights);
  const rowStarts = rowStartsOf(firsts, heights);
  return new Panels(order, firsts, rowStarts, rowsOf(graph, order, places, parents, firsts, rowStarts));
}
