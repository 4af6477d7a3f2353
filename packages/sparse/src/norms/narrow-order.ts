// The reverse Cuthill–McKee order, which brings the entries of a matrix near its diagonal (George and Liu, 1981).
import type { Graph } from "../triangle.js";

/** The variables that `root` is linked to, nearest first. It sets their `marks` to `mark`, and skips those so marked. */
function spreadFrom({ starts, neighbours }: Graph, root: number, marks: Int8Array, mark: number): number[] {
  const degree = (i: number): number => starts[i + 1] - starts[i];
  const reached = [root];
  marks[root] = mark;
  for (const i of reached) {
    const fresh = neighbours.subarray(starts[i], starts[i + 1]).filter((j) => marks[j] !== mark);
    for (const j of fresh.sort((a, b) => degree(a) - degree(b))) {
      marks[j] = mark;
      reached.push(j);
    }
  }
  return reached;
}

/** Entry `k` of the result is the variable that comes at place `k`. */
export function narrowOrder(graph: Graph): Int32Array {
  const n = graph.starts.length - 1;
  const marks = new Int8Array(n);
  const order = new Int32Array(n);
  for (let i = 0, free = n; i < n; i++) {
    if (marks[i] !== 0) continue;
    // The band is narrowest from a variable at the rim, and the last one that a first sweep reaches is such a one.
    const rim = spreadFrom(graph, i, marks, 1).pop() as number;
    for (const j of spreadFrom(graph, rim, marks, 2)) order[--free] = j;
  }
  return order;
}
