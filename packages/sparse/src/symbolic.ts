// The structure of a Cholesky factor, which depends on the pattern alone (Liu, 1990).
import { minimumDegree } from "./ordering.js";
import { accumulate, type Graph, placesIn, search, type Triangle } from "./triangle.js";

/** Wider panels leave too much of the work outside the blocked kernel. */
const MAX_WIDTH = 32;

/** The factor as panels: runs of columns that have the same rows, each stored as a dense block by rows. */
export class Structure {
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
    this.panelOf = panelsOfColumns(firsts);
    this.offsets = new Int32Array(firsts.length);
    for (let p = 0; p + 1 < firsts.length; p++) {
      const width = firsts[p + 1] - firsts[p];
      const height = rowStarts[p + 1] - rowStarts[p];
      this.offsets[p + 1] = this.offsets[p] + width * height;
      this.work += (width * height * height) / 2;
    }
  }

  get size(): number {
    return this.offsets[this.offsets.length - 1];
  }

  /** Where each entry of the triangle lies in the factor. */
  targets({ n, starts, columns }: Triangle): Int32Array {
    const { firsts, rowStarts } = this;
    const places = placesIn(this.order, n);
    const targets = new Int32Array(columns.length);
    for (let i = 0; i < n; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const column = Math.min(places[i], places[columns[k]]);
        const p = this.panelOf[column];
        const row = search(this.rows, rowStarts[p], rowStarts[p + 1], Math.max(places[i], places[columns[k]]));
        targets[k] = this.offsets[p] + (row - rowStarts[p]) * (firsts[p + 1] - firsts[p]) + column - firsts[p];
      }
    }
    return targets;
  }

  /** A structure for a principal part. Striking out rows and columns leaves room for all its fill, with no new analysis. */
  part(indices: Int32Array): Structure {
    const places = placesIn(indices, this.order.length);
    const renumbered = new Int32Array(places.length);
    const order = new Int32Array(indices.length);
    for (let k = 0, kept = 0; k < places.length; k++) {
      renumbered[k] = places[this.order[k]] < 0 ? -1 : kept;
      if (renumbered[k] >= 0) order[kept++] = places[this.order[k]];
    }
    const firsts = new Int32Array(this.firsts.length);
    const rowStarts = new Int32Array(firsts.length);
    const rows = new Int32Array(this.rows.length);
    let [panels, used] = [0, 0];
    for (let p = 0; p + 1 < firsts.length; p++) {
      let width = 0;
      for (let k = this.firsts[p]; k < this.firsts[p + 1]; k++) if (renumbered[k] >= 0) width++;
      if (width === 0) continue;
      for (let r = this.rowStarts[p]; r < this.rowStarts[p + 1]; r++) {
        if (renumbered[this.rows[r]] >= 0) rows[used++] = renumbered[this.rows[r]];
      }
      firsts[panels + 1] = firsts[panels] + width;
      rowStarts[++panels] = used;
    }
    return new Structure(
      order,
      firsts.subarray(0, panels + 1),
      rowStarts.subarray(0, panels + 1),
      rows.subarray(0, used),
    );
  }
}

function panelsOfColumns(firsts: Int32Array): Int32Array {
  const panelOf = new Int32Array(firsts[firsts.length - 1]);
  for (let k = 0, p = 0; k < panelOf.length; k++) panelOf[k] = k < firsts[p + 1] ? p : ++p;
  return panelOf;
}

/** The parent of each column in the elimination tree, or −1. */
function eliminationTree({ starts, neighbours }: Graph, order: Int32Array): Int32Array {
  const places = placesIn(order, order.length);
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

/** Orders a pattern and finds its factor's structure; `undefined` if that has more than `maxEntries`. */
export function analyse(triangle: Triangle, maxEntries: number): Structure | undefined {
  const { n } = triangle;
  const graph = triangle.graph();
  const { starts, neighbours } = graph;
  const found = minimumDegree(graph, maxEntries);
  if (!found) return;
  const order = postorder(found, eliminationTree(graph, found));
  const parents = eliminationTree(graph, order);
  const places = placesIn(order, n);

  // Row k has an entry in each column on the paths up the tree from its neighbours to k.
  const heights = new Int32Array(n).fill(1);
  const seen = new Int32Array(n);
  for (let k = 0, entries = n; k < n; k++) {
    for (let e = starts[order[k]]; e < starts[order[k] + 1]; e++) {
      for (let j = places[neighbours[e]]; j < k && seen[j] !== k; j = parents[j]) {
        seen[j] = k;
        heights[j]++;
        entries++;
      }
    }
    if (entries > maxEntries) return;
  }

  const bounds = [0];
  for (let k = 1; k <= n; k++) {
    const alike = parents[k - 1] === k && heights[k - 1] === heights[k] + 1;
    if (!alike || k - bounds[bounds.length - 1] === MAX_WIDTH) bounds.push(k);
  }
  const firsts = Int32Array.from(bounds);
  const panelOf = panelsOfColumns(firsts);
  const rowStarts = accumulate(firsts.map((_, p) => (p > 0 ? heights[firsts[p - 1]] : 0)));
  const rows = new Int32Array(rowStarts[firsts.length - 1]);
  const next = rowStarts.slice();
  // The same walk, by panels.
  seen.fill(-1);
  for (let k = 0; k < n; k++) {
    rows[next[panelOf[k]]++] = k;
    for (let e = starts[order[k]]; e < starts[order[k] + 1]; e++) {
      let p = panelOf[places[neighbours[e]]];
      for (; p < panelOf[k] && seen[p] !== k; p = panelOf[parents[firsts[p + 1] - 1]]) {
        seen[p] = k;
        rows[next[p]++] = k;
      }
    }
  }
  return new Structure(order, firsts, rowStarts, rows);
}
