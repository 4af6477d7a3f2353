// From a link to the form and back, and from the form to a job.
import { BACKENDS, BLANK, type Form, METHODS } from "./catalog.js";
import type { Job, Pair } from "./messages.js";

const FIELDS = Object.keys(BLANK) as (keyof Form)[];

export function toQuery(form: Form): string {
  const changed = FIELDS.filter((field) => field === "f" || form[field] !== BLANK[field]);
  return `?${new URLSearchParams(changed.map((field) => [field, form[field]]))}`;
}

/** `undefined` if the query holds no formula. */
export function fromQuery(query: string): Form | undefined {
  const parameters = new URLSearchParams(query);
  if (!parameters.has("f")) return;
  return Object.fromEntries(FIELDS.map((field) => [field, parameters.get(field) ?? BLANK[field]])) as Form;
}

/** The members of `catalog` that a list names. */
export function chosen<Key extends string>(list: string, catalog: Record<Key, string>): Key[] {
  return (Object.keys(catalog) as Key[]).filter((key) => list.split(",").includes(key));
}

export class FieldError extends RangeError {
  constructor(
    readonly field: keyof Form,
    message: string,
  ) {
    super(message);
  }
}

/** @throws FieldError */
export function toJob(form: Form): Job {
  const number = (field: keyof Form, what: string, ifEmpty?: number): number => {
    const text = form[field].trim().replace("−", "-");
    if (text === "" && ifEmpty !== undefined) return ifEmpty;
    if (text === "" || !Number.isFinite(Number(text))) throw new FieldError(field, `${what} must be a number.`);
    return Number(text);
  };
  const bounds = (axis: "x" | "y"): Pair => {
    const lower = number(`${axis}Lower`, "A bound", -Infinity);
    const upper = number(`${axis}Upper`, "A bound", Infinity);
    if (lower > upper) throw new FieldError(`${axis}Upper`, "An upper bound must not be below its lower bound.");
    return [lower, upper];
  };
  const range = (axis: "x" | "y"): Pair => {
    const [from, to] = [number(`${axis}From`, "An edge of the view"), number(`${axis}To`, "An edge of the view")];
    if (!(from < to && to - from < Infinity)) throw new FieldError(`${axis}To`, "The view must run from low to high.");
    return [from, to];
  };

  const maxIterations = number("maxIterations", "The iteration limit");
  if (!Number.isSafeInteger(maxIterations) || maxIterations < 0) {
    throw new FieldError("maxIterations", "The iteration limit must be a whole number, 0 or more.");
  }
  const methods = chosen(form.methods, METHODS);
  if (methods.length === 0) throw new FieldError("methods", "Choose a method.");
  const backends = chosen(form.backends, BACKENDS);
  if (backends.length === 0) throw new FieldError("backends", "Choose a backend.");
  return {
    formula: form.f,
    constraints: form.constraints
      .split(";")
      .map((text) => text.trim())
      .filter((text) => text !== ""),
    start: [number("x", "The start"), number("y", "The start")],
    bounds: { x: bounds("x"), y: bounds("y") },
    view: { x: range("x"), y: range("y") },
    entrants: methods.flatMap((method) => backends.map((backend) => ({ method, backend }))),
    maxIterations,
    slow: form.slow !== "",
  };
}
