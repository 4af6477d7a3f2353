// The four ways to solve. Those with callbacks answer the requests of reverse communication themselves.
import { type Callback, checkValue, describe, type Filled, is } from "@arcopt/core";
import { type Arrays, Exchange, type Reals } from "./exchange.js";
import { derivativesOf } from "./parts.js";
import { type ArcData, imported } from "./setup.js";

/** Returns `f(x)`, or NaN where it cannot be evaluated. */
export type EvalF<U> = (n: number, x: Float64Array, userdata: U) => number;
/** Fills `g`. This and the callbacks below return 0 or nothing, or another status if they cannot evaluate. */
export type EvalG<U> = (n: number, x: Float64Array, g: Float64Array, userdata: U) => Filled<number>;
/** Fills `h`, in the order given to `arc_import`. */
export type EvalH<U> = (n: number, ne: number, x: Float64Array, h: Float64Array, userdata: U) => Filled<number>;
/** Adds `Hv` to `u`. `got_h` says that the last product was at the same `x`. */
export type EvalHprod<U> = (
  n: number,
  x: Float64Array,
  u: Float64Array,
  v: Float64Array,
  got_h: boolean,
  userdata: U,
) => Filled<number>;
/** Sets `u = P(x)v`, where `P` approximates the Hessian's inverse. */
export type EvalPrec<U> = (n: number, x: Float64Array, u: Float64Array, v: Float64Array, userdata: U) => Filled<number>;

const NAMES: Partial<Record<Callback, keyof Callbacks<unknown>>> = {
  f: "eval_f",
  gradient: "eval_g",
  sparseHessian: "eval_h",
  hessianProduct: "eval_hprod",
  precondition: "eval_prec",
};

interface Callbacks<U> {
  eval_f: EvalF<U>;
  eval_g: EvalG<U>;
  eval_h?: EvalH<U> | null;
  eval_hprod?: EvalHprod<U> | null;
  eval_prec?: EvalPrec<U> | null;
}

/** The private data, if it agrees with the sizes of this call. Without a matrix, `ne` is `null`. */
function prepared(call: string, data: ArcData, n: number, ne: number | null) {
  const state = imported(call, data);
  const { problem } = state;
  if (n !== problem.n) throw new RangeError(`${call}: n is ${describe(n)}, but arc_import was given ${problem.n}.`);
  const entries = problem.pattern?.rows.length;
  if (ne !== null && problem.control.model === 2 && entries !== undefined && ne !== entries) {
    throw new RangeError(`${call}: ne is ${describe(ne)}, but the imported Hessian has ${entries} entries.`);
  }
  return state;
}

function hasFailed(name: string, status: unknown): boolean {
  if (status === undefined || Number.isInteger(status)) return Boolean(status);
  throw new TypeError(`${name} must be a status, 0 for success, not ${describe(status)}.`);
}

function byCallbacks<U>(
  state: ReturnType<typeof prepared>,
  matrix: boolean,
  userdata: U,
  own: Arrays,
  callbacks: Callbacks<U>,
): number {
  const { n, control, pattern } = state.problem;
  for (const kind of ["f", ...derivativesOf(control, matrix)] as const) {
    const name = NAMES[kind] as keyof Callbacks<U>;
    checkValue(name, callbacks[name], is.callback);
  }
  const { eval_f, eval_g, eval_h, eval_hprod, eval_prec } = callbacks;
  state.exchange = undefined;
  const exchange = new Exchange(state.problem, matrix, own);
  const [x, g, u, v] = Array.from({ length: 4 }, () => new Float64Array(n));
  const H_val = new Float64Array(matrix ? (pattern?.rows.length ?? 0) : 0);
  const arrays: Arrays = { x, g, u, v, H_val };
  const multiplied = new Float64Array(n).fill(Number.NaN);
  for (let status = exchange.ask(arrays); status > 0; status = exchange.ask(arrays)) {
    let failed = false;
    if (status === 2) arrays.f = eval_f(n, x, userdata);
    else if (status === 3) failed = hasFailed("The value of eval_g", eval_g(n, x, g.fill(0), userdata));
    else if (status === 4)
      failed = hasFailed("The value of eval_h", eval_h?.(n, H_val.length, x, H_val.fill(0), userdata));
    else if (status === 6) failed = hasFailed("The value of eval_prec", eval_prec?.(n, x, u, v, userdata));
    else {
      const got_h = x.every((value, i) => value === multiplied[i]);
      multiplied.set(x);
      failed = hasFailed("The value of eval_hprod", eval_hprod?.(n, x, u, v, got_h, userdata));
    }
    exchange.tell(arrays, failed);
  }
  for (let i = 0; i < n; i++) [own.x[i], own.g[i]] = [x[i], g[i]];
  state.exchange = exchange;
  return exchange.status;
}

function byReturning(
  call: string,
  state: ReturnType<typeof prepared>,
  matrix: boolean,
  status: number,
  eval_status: number,
  arrays: Arrays,
): number {
  if (status === 1) state.exchange = new Exchange(state.problem, matrix, arrays);
  else if (!state.exchange || state.exchange.inform || state.exchange.matrix !== matrix) {
    throw new TypeError(`${call} must start with the status 1, not ${describe(status)}.`);
  } else if (status !== state.exchange.status) {
    throw new TypeError(
      `${call} must get back the status ${state.exchange.status} that it gave, not ${describe(status)}.`,
    );
  } else state.exchange.tell(arrays, hasFailed("eval_status", eval_status));
  return state.exchange.ask(arrays);
}

/** Minimizes from `x` by callbacks, with the Hessian's values. Overwrites `x` and `g`, and returns the status. */
export function arc_solve_with_mat<U>(
  data: ArcData,
  userdata: U,
  n: number,
  x: Reals,
  g: Reals,
  ne: number,
  eval_f: EvalF<U>,
  eval_g: EvalG<U>,
  eval_h: EvalH<U> | null,
  eval_prec?: EvalPrec<U> | null,
): number {
  const state = prepared("arc_solve_with_mat", data, n, ne);
  return byCallbacks(state, true, userdata, { x, g }, { eval_f, eval_g, eval_h, eval_prec });
}

/** Minimizes from `x` by callbacks, with Hessian products. Overwrites `x` and `g`, and returns the status. */
export function arc_solve_without_mat<U>(
  data: ArcData,
  userdata: U,
  n: number,
  x: Reals,
  g: Reals,
  eval_f: EvalF<U>,
  eval_g: EvalG<U>,
  eval_hprod: EvalHprod<U> | null,
  eval_prec?: EvalPrec<U> | null,
): number {
  const state = prepared("arc_solve_without_mat", data, n, null);
  return byCallbacks(state, false, userdata, { x, g }, { eval_f, eval_g, eval_hprod, eval_prec });
}

/** Start with the status 1, and call again with each positive status: 2 asks for `f`, 3 `g`, 4 `H_val`, 6 `u = Pv`. */
export function arc_solve_reverse_with_mat(
  data: ArcData,
  status: number,
  eval_status: number,
  n: number,
  x: Reals,
  f: number,
  g: Reals,
  ne: number,
  H_val: Reals | null,
  u?: Reals | null,
  v?: Reals | null,
): number {
  const call = "arc_solve_reverse_with_mat";
  return byReturning(call, prepared(call, data, n, ne), true, status, eval_status, { x, f, g, H_val, u, v });
}

/** As `arc_solve_reverse_with_mat`, but the status 5 asks to add `Hv` to `u`, and 4 never comes. */
export function arc_solve_reverse_without_mat(
  data: ArcData,
  status: number,
  eval_status: number,
  n: number,
  x: Reals,
  f: number,
  g: Reals,
  u: Reals,
  v: Reals,
): number {
  const call = "arc_solve_reverse_without_mat";
  return byReturning(call, prepared(call, data, n, null), false, status, eval_status, { x, f, g, u, v });
}
