// In a chain, a grid or a list of like blocks, each variable meets those at the same few distances from it in the
// numbering. So a few columns of the Hessian suggest its whole pattern.
import { ROOMY } from "../grid.js";
import { Triangle } from "../triangle.js";

/** A column with more entries than this is taken to be full. */
const MOST_ENTRIES = 64;
/** A pattern with more full columns, or more distances, is not worth its gradients. */
const MOST_HUBS = 6;
const MOST_DISTANCES = 40;
/** At an edge or in a block, a column may have this many distances that no other column has shown. */
const ODD_DISTANCES = 4;

/** The rows that changed when one variable moved. */
export interface Column {
  readonly variable: number;
  readonly rows: readonly number[];
}

/** Variables `i` and `j` meet if `|i − j|` is one of the distances, or if either is a hub. Both lists ascend. */
export interface Stencil {
  readonly distances: readonly number[];
  readonly hubs: readonly number[];
  /** The lengths of a grid's lines and planes. The end of one does not meet the start of the next. */
  readonly lines: readonly number[];
}

/** Whether two variables lie at opposite ends of their lines. */
function wraps(i: number, j: number, lines: readonly number[]): boolean {
  for (let k = 0; k < lines.length; k++) if (2 * Math.abs((i % lines[k]) - (j % lines[k])) > lines[k]) return true;
  return false;
}

/** The distances that can be lengths of lines, unless a column has shown that those wrap around. */
function linesOf(n: number, distances: readonly number[], columns: readonly Column[]): number[] {
  return distances.filter(
    (line) =>
      n % line === 0 &&
      Math.min(line, n / line) >= ROOMY &&
      distances.every((distance) => ROOMY * Math.min(distance % line, line - (distance % line)) <= line) &&
      columns.every(({ variable, rows }) => rows.every((row) => !wraps(variable, row, [line]))),
  );
}

function tally(lists: Iterable<number>[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const list of lists) for (const value of list) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

const ascending = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);

/** The stencil that explains the columns, or `undefined` if they look dense or irregular. */
export function stencilOf(n: number, columns: readonly Column[]): Stencil | undefined {
  const full = columns.filter(({ rows }) => rows.length > MOST_ENTRIES);
  const sparse = columns.filter((column) => !full.includes(column));
  // A row that changes with two unrelated variables probably changes with all of them.
  const hits = tally(sparse.map(({ variable, rows }) => rows.filter((row) => row !== variable)));
  const shared = [...hits].filter(([, count]) => count > 1).map(([row]) => row);
  const hubs = ascending([...shared, ...full.map(({ variable }) => variable)]);
  const seen = tally(
    sparse.map(({ variable, rows }) => {
      const others = rows.filter((row) => row !== variable && !hubs.includes(row));
      return new Set(others.map((row) => Math.abs(row - variable)));
    }),
  );
  const odd = [...seen.values()].filter((count) => count === 1).length;
  const regular = odd <= Math.max(ODD_DISTANCES * sparse.length, seen.size / 2);
  if (sparse.length < full.length || !regular || hubs.length > MOST_HUBS || seen.size > MOST_DISTANCES) return;
  const distances = ascending(seen.keys());
  return { distances, hubs, lines: hubs.length > 0 ? [] : linesOf(n, distances, columns) };
}

/** The pattern of a stencil on `n` variables. */
export function triangleOf(n: number, { distances, hubs, lines }: Stencil): Triangle {
  const starts = new Int32Array(n + 1);
  const columns = new Int32Array(n * (1 + distances.length + hubs.length));
  let used = 0;
  for (let i = 0; i < n; i++) {
    if (hubs.includes(i)) for (let j = 0; j < i; j++) columns[used++] = j;
    else {
      // The two ascending lists of columns are merged.
      for (let d = distances.length - 1, h = 0; ; ) {
        const near = d >= 0 ? i - distances[d] : i;
        const hub = h < hubs.length ? hubs[h] : i;
        const j = Math.min(near, hub);
        if (j >= i) break;
        if (j >= 0 && !wraps(i, j, lines)) columns[used++] = j;
        if (j === near) d--;
        if (j === hub) h++;
      }
    }
    columns[used++] = i;
    starts[i + 1] = used;
  }
  return new Triangle(starts, columns.subarray(0, used));
}
