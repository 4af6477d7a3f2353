// Approximate minimum degree, after Amestoy, Davis and Duff (1996).
import { type Graph, isDense } from "./triangle.js";

const GONE = 0;
const VARIABLE = 1;
/** An eliminated variable, which stands for the clique of its neighbours. */
const ELEMENT = 2;

/** The variables by degree, in doubly linked lists. */
class DegreeQueue {
  readonly #heads: Int32Array;
  readonly #next: Int32Array;
  readonly #previous: Int32Array;
  #least = 0;

  constructor(readonly degrees: Int32Array) {
    this.#heads = new Int32Array(degrees.length + 1).fill(-1);
    this.#next = new Int32Array(degrees.length);
    this.#previous = new Int32Array(degrees.length);
  }

  add(i: number): void {
    const degree = this.degrees[i];
    const head = this.#heads[degree];
    this.#next[i] = head;
    this.#previous[i] = -1;
    if (head >= 0) this.#previous[head] = i;
    this.#heads[degree] = i;
    this.#least = Math.min(this.#least, degree);
  }

  remove(i: number): void {
    const next = this.#next[i];
    const previous = this.#previous[i];
    if (next >= 0) this.#previous[next] = previous;
    if (previous >= 0) this.#next[previous] = next;
    else this.#heads[this.degrees[i]] = next;
  }

  pop(): number {
    while (this.#heads[this.#least] < 0) this.#least++;
    const i = this.#heads[this.#least];
    this.remove(i);
    return i;
  }
}

/** The graph of what is left to eliminate, with each clique kept as one node. */
class QuotientGraph {
  readonly order: Int32Array;
  ordered = 0;
  /** The variables that are neither dense nor eliminated. */
  remaining = 0;
  private readonly kinds: Uint8Array;
  /** A variable's neighbours are in `lists`, and an element's variables in `members`, from `from` up to `to`. */
  private readonly lists: Int32Array;
  private members: Int32Array;
  private used = 0;
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  /** How many variables a variable stands for, or an element holds. */
  private readonly weights: Int32Array;
  /** Rings of the variables that have been merged. */
  private readonly twins: Int32Array;
  /** For an element, the weight of its variables outside the newest element. */
  private readonly outside: Int32Array;
  private readonly marks: Float64Array;
  private stamp = 0;
  /** Chains of the variables whose lists have the same hash. */
  private readonly hashes: Int32Array;
  private readonly buckets: Int32Array;
  private readonly chain: Int32Array;
  private readonly queue: DegreeQueue;

  constructor(graph: Graph) {
    const n = graph.starts.length - 1;
    this.order = new Int32Array(n);
    this.kinds = new Uint8Array(n);
    this.lists = graph.neighbours.slice();
    this.members = new Int32Array(2 * n);
    this.from = graph.starts.slice(0, n);
    this.to = graph.starts.slice(1);
    this.weights = new Int32Array(n).fill(1);
    this.twins = this.order.map((_, i) => i);
    this.outside = new Int32Array(n);
    this.marks = new Float64Array(n);
    this.hashes = new Int32Array(n);
    this.buckets = new Int32Array(n).fill(-1);
    this.chain = new Int32Array(n);
    this.queue = new DegreeQueue(new Int32Array(n));
    // Dense rows go last, and take no part in the choice of the others.
    for (let i = 0, last = n; i < n; i++) {
      if (isDense(graph, i)) this.order[--last] = i;
      else this.kinds[i] = VARIABLE;
    }
    for (let i = n - 1; i >= 0; i--) {
      if (this.kinds[i] === GONE) continue;
      for (let k = this.from[i]; k < this.to[i]; k++)
        if (this.kinds[this.lists[k]] === VARIABLE) this.queue.degrees[i]++;
      this.queue.add(i);
      this.remaining++;
    }
  }

  /** Eliminates a variable of least degree, and returns about how many entries that adds to the factor. */
  eliminate(): number {
    const { kinds, weights, queue, from, to, ordered } = this;
    const pivot = queue.pop();
    this.emit(pivot);
    this.gather(pivot);
    this.measureElements(pivot);
    const { members } = this;
    for (let m = from[pivot]; m < to[pivot]; m++) this.prune(members[m], pivot);
    for (let m = from[pivot]; m < to[pivot]; m++) if (kinds[members[m]] === VARIABLE) this.mergeTwins(members[m]);
    this.used = from[pivot];
    for (let m = from[pivot]; m < to[pivot]; m++) {
      const i = members[m];
      if (kinds[i] !== VARIABLE) continue;
      members[this.used++] = i;
      queue.degrees[i] = Math.min(queue.degrees[i] + weights[pivot], this.remaining) - weights[i];
      queue.add(i);
    }
    to[pivot] = this.used;
    kinds[pivot] = ELEMENT;
    return (this.ordered - ordered) * weights[pivot];
  }

  private emit(i: number): void {
    this.kinds[i] = GONE;
    this.remaining -= this.weights[i];
    for (let k = 0, twin = i; k < this.weights[i]; k++, twin = this.twins[twin]) this.order[this.ordered++] = twin;
  }

  /** Lists and marks the pivot's neighbours as a new element, which absorbs the elements that the pivot was in. */
  private gather(pivot: number): void {
    const { kinds, lists, from, to } = this;
    if (this.used + this.remaining > this.members.length) this.compact();
    const first = this.used;
    this.stamp++;
    this.weights[pivot] = 0;
    for (let k = from[pivot]; k < to[pivot]; k++) {
      const node = lists[k];
      if (kinds[node] === ELEMENT) {
        for (let m = from[node]; m < to[node]; m++) this.enlist(this.members[m], pivot);
        kinds[node] = GONE;
      } else this.enlist(node, pivot);
    }
    from[pivot] = first;
    to[pivot] = this.used;
  }

  private enlist(i: number, pivot: number): void {
    if (this.kinds[i] !== VARIABLE || this.marks[i] === this.stamp) return;
    this.marks[i] = this.stamp;
    this.members[this.used++] = i;
    this.weights[pivot] += this.weights[i];
    this.queue.remove(i);
  }

  /** Moves the living elements into new room. */
  private compact(): void {
    const { kinds, from, to, members } = this;
    let living = 0;
    for (let e = 0; e < kinds.length; e++) if (kinds[e] === ELEMENT) living += to[e] - from[e];
    this.members = new Int32Array(2 * (living + kinds.length));
    this.used = 0;
    for (let e = 0; e < kinds.length; e++) {
      if (kinds[e] !== ELEMENT) continue;
      const first = this.used;
      for (let m = from[e]; m < to[e]; m++) this.members[this.used++] = members[m];
      from[e] = first;
      to[e] = this.used;
    }
  }

  private measureElements(pivot: number): void {
    const { kinds, lists, from, to, marks, outside, weights, stamp } = this;
    for (let m = from[pivot]; m < to[pivot]; m++) {
      const i = this.members[m];
      for (let k = from[i]; k < to[i]; k++) {
        const e = lists[k];
        if (kinds[e] !== ELEMENT) continue;
        outside[e] = (marks[e] === stamp ? outside[e] : weights[e]) - weights[i];
        marks[e] = stamp;
      }
    }
  }

  /** Drops the neighbours of `i` that the new element covers, and bounds its degree outside that element. */
  private prune(i: number, pivot: number): void {
    const { kinds, lists, from, to, outside, weights } = this;
    let kept = from[i];
    let degree = 0;
    let hash = 0;
    for (let k = from[i]; k < to[i]; k++) {
      const node = lists[k];
      if (kinds[node] === ELEMENT && outside[node] === 0) kinds[node] = GONE;
      if (kinds[node] === GONE || (kinds[node] === VARIABLE && this.marks[node] === this.stamp)) continue;
      degree += kinds[node] === ELEMENT ? outside[node] : weights[node];
      hash += node;
      lists[kept++] = node;
    }
    if (kept === from[i]) {
      // With no neighbour of its own, it follows the pivot without further fill.
      weights[pivot] -= weights[i];
      this.emit(i);
      return;
    }
    // There is room: the pivot, or an element that it absorbed, has just been dropped.
    lists[kept] = pivot;
    to[i] = kept + 1;
    this.queue.degrees[i] = Math.min(this.queue.degrees[i], degree);
    this.hashes[i] = hash % kinds.length;
    this.chain[i] = this.buckets[this.hashes[i]];
    this.buckets[this.hashes[i]] = i;
  }

  /** Merges the variables with the same neighbours, among those that share a hash with `member`. */
  private mergeTwins(member: number): void {
    const { kinds, lists, from, to, marks, chain, twins } = this;
    for (let i = this.buckets[this.hashes[member]]; i >= 0 && chain[i] >= 0; i = chain[i]) {
      if (kinds[i] !== VARIABLE) continue;
      const stamp = ++this.stamp;
      for (let k = from[i]; k < to[i]; k++) marks[lists[k]] = stamp;
      for (let j = chain[i]; j >= 0; j = chain[j]) {
        let same = kinds[j] === VARIABLE && to[j] - from[j] === to[i] - from[i];
        for (let k = from[j]; same && k < to[j]; k++) same = marks[lists[k]] === stamp;
        if (!same) continue;
        this.weights[i] += this.weights[j];
        kinds[j] = GONE;
        [twins[i], twins[j]] = [twins[j], twins[i]];
      }
    }
    this.buckets[this.hashes[member]] = -1;
  }
}

/** An order of elimination with little fill, or `undefined` once the factor is known to pass `maxEntries`. */
export function minimumDegree(graph: Graph, maxEntries: number): Int32Array | undefined {
  const quotient = new QuotientGraph(graph);
  for (let entries = 0; quotient.remaining > 0; ) {
    entries += quotient.eliminate();
    if (entries > maxEntries) return;
  }
  return quotient.order;
}
