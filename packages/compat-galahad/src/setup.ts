// The calls around a solve, and the order that they must keep.
import { checkOptions, checkValue, describe, is, type LinAlg, optionRules } from "@arcopt/core";
import { type ArcControl, defaultControl, readControl, type SubpackageControls } from "./control.js";
import type { Exchange, Problem } from "./exchange.js";
import type { ArcInform } from "./inform.js";
import { parseSpecfile } from "./specfile.js";
import { type Indices, readStorage } from "./storage.js";

declare const opaque: unique symbol;

/** The handle to the solver's private data. */
export interface ArcData {
  readonly [opaque]: true;
}

interface State {
  readonly linalg?: LinAlg;
  problem?: Problem;
  exchange?: Exchange;
}

/** `null` marks a handle that was terminated. */
const states = /* @__PURE__ */ new WeakMap<ArcData, State | null>();

function stateOf(call: string, data: ArcData): State {
  const state = states.get(data);
  if (state) return state;
  if (state === null) throw new TypeError(`${call} was called after arc_terminate. Call arc_initialize again.`);
  throw new TypeError(`${call} needs the data that arc_initialize returns, not ${describe(data)}.`);
}

export function imported(call: string, data: ArcData): State & { problem: Problem } {
  const state = stateOf(call, data);
  if (!state.problem) throw new TypeError(`${call} was called before arc_import.`);
  return state as State & { problem: Problem };
}

/** Gives the private data, and the default controls to change. */
export function arc_initialize(options: { linalg?: LinAlg } = {}): {
  data: ArcData;
  control: ArcControl & SubpackageControls;
} {
  const { linalg } = checkOptions("arc_initialize", options, { linalg: optionRules.linalg });
  const data = Object.freeze({}) as ArcData;
  states.set(data, { linalg });
  return { data, control: defaultControl() };
}

/** Prints warnings, unless the control `error` turns them off. */
function warn({ error }: Partial<ArcControl>, warnings: string[]): void {
  if (error === undefined || error > 0) for (const warning of warnings) console.warn(`ARC: ${warning}`);
}

/** Sets the controls that a specfile names, from its text or its bytes. Prints and returns what it had to skip. */
export function arc_read_specfile(control: ArcControl, specfile: string | Uint8Array): string[] {
  checkValue("control", control, { type: "object", expected: "the control that arc_initialize returns" });
  const { changes, warnings } = parseSpecfile(specfile);
  warn(Object.assign(control, changes), warnings);
  return warnings;
}

/** Copies the controls, and reports those without effect. */
function takeControl(given: Partial<ArcControl>): Pick<Problem, "control" | "withoutEffect"> {
  const taken = readControl(given);
  const names = taken.withoutEffect.join(", ");
  if (names) warn(taken.control, [`These controls have no effect here: ${names}.`]);
  return taken;
}

/** Takes the problem's size, the Hessian's storage and a copy of the controls. Returns the status 1. */
export function arc_import(
  control: Partial<ArcControl>,
  data: ArcData,
  n: number,
  H_type: string,
  ne?: number | null,
  H_row?: Indices,
  H_col?: Indices,
  H_ptr?: Indices,
): number {
  const state = stateOf("arc_import", data);
  const taken = takeControl(control);
  const base = taken.control.f_indexing ? 1 : 0;
  checkValue("n", n, is.positiveCount);
  const pattern = readStorage(n, H_type, base, { ne, rows: H_row, columns: H_col, pointers: H_ptr });
  state.problem = { n, pattern, ...taken, linalg: state.linalg };
  state.exchange = undefined;
  return 1;
}

/** Takes a new copy of the controls, for the next solve. Returns the status 1. */
export function arc_reset_control(control: Partial<ArcControl>, data: ArcData): number {
  const state = imported("arc_reset_control", data);
  state.problem = { ...state.problem, ...takeControl(control) };
  if (!state.exchange?.inform) state.exchange = undefined;
  return 1;
}

/** Describes the last solve. */
export function arc_information(data: ArcData): ArcInform {
  const inform = imported("arc_information", data).exchange?.inform;
  if (!inform) throw new TypeError("arc_information was called before a solve had ended.");
  return inform;
}

/** Frees the private data. Returns what `arc_information` would, if a solve has ended. */
export function arc_terminate(data: ArcData): ArcInform | undefined {
  const inform = stateOf("arc_terminate", data).exchange?.inform;
  states.set(data, null);
  return inform;
}
