import { accumulate } from "./lists.js";
import type { Graph } from "./triangle.js";

/**
 * Groups of columns that one difference can tell apart. The rows of earlier groups are known by symmetry and cause no
 * clash, so a dense row, which goes first, costs one group.
 */
export function groupColumns({ starts, neighbours }: Graph): { groups: Int32Array[]; groupOf: Int32Array } {
  const n = starts.length - 1;
  const groups: Int32Array[] = [];
  const groupOf = new Int32Array(n).fill(n);
  // The last group that has an entry in each row.
  const taken = new Int32Array(n).fill(-1);
  const left = byFallingDegree(starts);
  const members = new Int32Array(n);
  for (let placed = 0; placed < n; ) {
    const [g, first] = [groups.length, placed];
    for (let k = 0, kept = 0; k < n - first; k++) {
      const j = left[k];
      let free = taken[j] !== g;
      for (let e = starts[j]; free && e < starts[j + 1]; e++) free = taken[neighbours[e]] !== g;
      if (!free) {
        left[kept++] = j;
        continue;
      }
      members[placed++] = j;
      groupOf[j] = taken[j] = g;
      for (let e = starts[j]; e < starts[j + 1]; e++) if (groupOf[neighbours[e]] > g) taken[neighbours[e]] = g;
    }
    groups.push(members.subarray(first, placed));
  }
  return { groups, groupOf };
}

/** The variables, those with the most neighbours first, by a counting sort. */
function byFallingDegree(starts: Int32Array): Int32Array {
  const n = starts.length - 1;
  const places = new Int32Array(n + 1);
  for (let i = 0; i < n; i++) places[n - (starts[i + 1] - starts[i])]++;
  accumulate(places);
  const order = new Int32Array(n);
  for (let i = 0; i < n; i++) order[places[n - 1 - (starts[i + 1] - starts[i])]++] = i;
  return order;
}
