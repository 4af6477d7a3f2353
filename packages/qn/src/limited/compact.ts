import { done, type Model, type Selection } from "@arcopt/core";
import { gramOf, project } from "./columns.js";
import type { History } from "./history.js";

/** `γI + V M Vᵀ`, where `V` has few columns. The small matrices are symmetric, and kept by rows. */
export interface CompactForm {
  readonly gamma: number;
  readonly middle: readonly Float64Array[];
  /** `VᵀV` */
  gram(): readonly Float64Array[];
  /** `Vᵀv` */
  project(v: Float64Array): Float64Array;
  /** `out = factor·v + Vw` */
  combine(factor: number, v: Float64Array, weights: Float64Array, out: Float64Array): void;
}

export interface CompactModel extends Model {
  readonly compact?: CompactForm;
}

function modelOf(n: number, compact: CompactForm): CompactModel {
  const { gamma, middle } = compact;
  return {
    n,
    compact,
    multiply: (v, out) => done(compact.combine(gamma, v, project(middle, compact.project(v)), out)),
  };
}

/** The form on some of the variables. `V` is not copied: vectors pass through `room`, which has the full length. */
function restrict(form: CompactForm, columns: Float64Array[], indices: Int32Array, room: Float64Array): CompactForm {
  return {
    ...form,
    gram: () => gramOf(columns, indices),
    project(v) {
      room.fill(0);
      for (let k = 0; k < v.length; k++) room[indices[k]] = v[k];
      return form.project(room);
    },
    combine(factor, v, weights, out) {
      form.combine(0, room.fill(0), weights, room);
      for (let k = 0; k < v.length; k++) out[k] = factor * v[k] + room[indices[k]];
    },
  };
}

/** The model whose matrix is `γI + V M Vᵀ` in units of `units`. `room` is a scratch vector, one entry per variable. */
export function compactModel(
  small: Pick<CompactForm, "gamma" | "middle" | "gram">,
  { columns, store }: History,
  room: Float64Array,
  units?: Float64Array,
): CompactModel {
  const n = room.length;
  const form: CompactForm = {
    ...small,
    project: (v) => Float64Array.from(store.dots(columns, v)),
    combine: (factor, v, weights, out) => void store.combine([v, ...columns], [factor, ...weights], out),
  };
  const whole = modelOf(n, form);
  const select = ({ indices, scale }: Selection): Model | undefined => {
    if (scale !== units) return;
    return indices && indices.length < n ? modelOf(indices.length, restrict(form, columns, indices, room)) : whole;
  };
  if (!units) return { ...whole, select };
  return {
    n,
    select,
    *multiply(v, out) {
      for (let i = 0; i < n; i++) room[i] = v[i] / units[i];
      yield* whole.multiply(room, out);
      for (let i = 0; i < n; i++) out[i] /= units[i];
    },
  };
}
