// Lists of indices, and lists of such lists that lie end to end: list `i` is at `starts[i]` up to `starts[i + 1]`.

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

export function ascends(list: Int32Array, from: number, to: number): boolean {
  for (let k = from + 1; k < to; k++) if (list[k] < list[k - 1]) return false;
  return true;
}

/** Counts each key `i` at `i + 1`. */
export function tally(keys: ArrayLike<number>, counts: Int32Array): Int32Array {
  for (let k = 0; k < keys.length; k++) counts[keys[k] + 1]++;
  return counts;
}

/** Appends each item to the list of its key. `ends` says where each list goes on. */
export function distribute(
  keys: ArrayLike<number>,
  items: ArrayLike<number>,
  ends: Int32Array,
  out: Int32Array,
): Int32Array {
  for (let k = 0; k < keys.length; k++) out[ends[keys[k]]++] = items[k];
  return out;
}

/** For each place, the list that it is in. */
export function listOfEach(starts: Int32Array): Int32Array {
  const lists = new Int32Array(starts[starts.length - 1]);
  for (let i = 1, k = 0; i < starts.length; i++) for (const end = starts[i]; k < end; k++) lists[k] = i - 1;
  return lists;
}

/** The last place of each list. */
export function lastOfEach(starts: Int32Array): Int32Array {
  const lasts = new Int32Array(starts.length - 1);
  for (let i = 0; i < lasts.length; i++) lasts[i] = starts[i + 1] - 1;
  return lasts;
}
