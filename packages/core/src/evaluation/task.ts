import type { Callback } from "../input/objective.js";
import type { Verdict } from "../verdict/stopping.js";

/** One evaluation that the solver needs. Its arrays are reused: copy what you keep. */
export interface Request {
  /** The callback to call. */
  readonly kind: Callback;
  readonly x: Float64Array;
  /** The vector, for `hessianProduct` and `precondition`. */
  readonly v?: Float64Array;
  /** Zeroed room for the answer, where that is a vector or a dense matrix. */
  readonly out?: Float64Array;
  /** Present if the request is not for the objective. The drivers call it with `x`, and never hand it to the caller. */
  readonly callback?: (x: Float64Array) => unknown;
  /**
   * Present on the first of several requests that do not depend on each other. It lists them all, this one included,
   * so that a driver can start them at once. The others still follow one by one, and are answered in that order.
   */
  readonly batch?: readonly Request[];
}

/** The requests that can be started now that this one has come. */
export function batchOf(request: Request): readonly Request[] {
  return request.batch ?? [request];
}

/** Work that may need evaluations. Call it with `yield*`; a driver answers its requests. */
export type Task<T> = Generator<Request, T, unknown>;

/** A task that needs no evaluation. */
// biome-ignore lint/correctness/useYield: the seam asks for a task, and this one has nothing to request
export function* done<T>(value: T): Task<T> {
  return value;
}

/** Thrown by a part to end the run with a status, from any depth. The best point is kept. */
export class Halt {
  constructor(readonly verdict: Verdict) {}
}
