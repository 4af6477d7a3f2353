// A band needs no search for an order, and the search would cost more than all its factorizations.
import { type Graph, isDense } from "./triangle.js";

/** The variables keep their order if the factor then has at most this many times the entries of the matrix. */
const MOST_GROWTH = 1.5;

/** The variables as they are numbered, with the dense rows last; `undefined` if that order could cause much fill. */
export function envelopeOrder(graph: Graph): Int32Array | undefined {
  const { starts, neighbours } = graph;
  const n = starts.length - 1;
  const order = new Int32Array(n);
  // Each row of the factor can fill only from its first entry to the diagonal.
  let envelope = 0;
  for (let i = 0, first = 0, last = n; i < n; i++) {
    if (isDense(graph, i)) {
      order[--last] = i;
      envelope += n;
      continue;
    }
    order[first++] = i;
    let e = starts[i];
    while (e < starts[i + 1] && isDense(graph, neighbours[e])) e++;
    if (e < starts[i + 1]) envelope += Math.max(i - neighbours[e], 0);
  }
  return n + envelope <= MOST_GROWTH * (n + neighbours.length / 2) ? order : undefined;
}
