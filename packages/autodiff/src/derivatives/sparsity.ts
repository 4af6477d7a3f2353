// Finds which entries of the Hessian can be other than zero, from the variables on which each slot depends.
import { FIRST_INPUT } from "../tape/program.js";
import { ancestorsOf } from "../tape/sweeps.js";
import type { Curvature } from "./curvature.js";

/** Indices of variables, in rising order. Lists are shared, and never changed. */
type Indices = readonly number[];

/** The search may cost as much as this many sweeps, plus a few milliseconds. Past that, the Hessian counts as dense. */
const SWEEPS = 100;
const ALLOWANCE = 3_000_000;

function union(a: Indices, b: Indices): Indices {
  if (a === b || b.length === 0) return a;
  if (a.length === 0) return b;
  const both: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const next = j === b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
    if (i < a.length && a[i] === next) i++;
    if (j < b.length && b[j] === next) j++;
    both.push(next);
  }
  return both.length === a.length ? a : both.length === b.length ? b : both;
}

/** For each variable, those with which it shares an entry, itself included. `undefined` means that it is dense. */
export function neighboursOf({ tape, p, q, count }: Curvature): number[][] | undefined {
  const { to, left, right, values, variables } = tape.program;
  let budget = SWEEPS * to.length + ALLOWANCE;
  // The long sum at the end of an objective feeds no term, and so needs no lists.
  const needed = ancestorsOf(tape, [...p.subarray(0, count), ...q.subarray(0, count)]);
  const dependence = new Array<Indices>(values.length).fill([]);
  for (let j = 0; j < variables; j++) dependence[FIRST_INPUT + j] = [j];
  for (let k = 0; k < to.length; k++) {
    if (!needed[to[k]]) continue;
    const [a, b] = [dependence[left[k]], dependence[right[k]]];
    dependence[to[k]] = union(a, b);
    if (a.length > 0 && b.length > 0) budget -= a.length + b.length;
    if (budget < 0) return undefined;
  }

  const partners = Array.from({ length: variables }, (): Indices[] => []);
  for (let t = 0; t < count; t++) {
    const [a, b] = [dependence[p[t]], dependence[q[t]]];
    budget -= a.length * b.length;
    if (budget < 0) return undefined;
    for (const i of a) partners[i].push(b);
    if (a !== b) for (const j of b) partners[j].push(a);
  }
  const seenBy = new Int32Array(variables).fill(-1);
  return partners.map((lists, i) => {
    const neighbours = [i];
    seenBy[i] = i;
    for (const list of lists) {
      for (const j of list) {
        if (seenBy[j] !== i) neighbours.push(j);
        seenBy[j] = i;
      }
    }
    return neighbours;
  });
}
