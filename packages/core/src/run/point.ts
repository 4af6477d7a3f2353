/** `f` and `gradient` are those of the function that is minimized: for `maximize`, the negative of the caller's. */
export interface Point {
  readonly x: Float64Array;
  f: number;
  readonly gradient: Float64Array;
  /** How far the point is from feasible, for a method that visits such points. It is 0 at a feasible one. */
  violation?: number;
}

/** A point that has not been evaluated yet. */
export function pointAt(x: Float64Array): Point {
  return { x, f: Number.NaN, gradient: new Float64Array(x.length).fill(Number.NaN), violation: undefined };
}

/** Whether `a` is at least as good as `b`: nearer to feasible, or as near and no higher. */
export function isNoWorse(a: Point, b: Point): boolean {
  const excess = (a.violation ?? 0) - (b.violation ?? 0);
  return excess === 0 ? a.f <= b.f : excess < 0;
}
