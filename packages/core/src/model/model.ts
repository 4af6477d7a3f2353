import type { Task } from "../evaluation/task.js";
import type { SparseEntries } from "../input/objective.js";

/** The capability of a model whose entries can be read. */
export interface Entries {
  diagonal(): Float64Array;
  /** The model of the selected variables, in the same form. Without it, only products survive a selection. */
  select(selection: Selection): Model | undefined;
}

/** The symmetric matrix `B` of the quadratic model. Every model has products; a subsolver may need one of the forms. */
export interface Model extends Partial<Entries> {
  readonly n: number;
  /** `out = Bv` */
  multiply(v: Float64Array, out: Float64Array): Task<void>;
  /** Flat by rows. */
  readonly dense?: Float64Array;
  readonly sparse?: SparseEntries;
}

/** New variables `u`, where a step is `s[indices[k]] = scale[indices[k]] · u[k]` and zero elsewhere. */
export interface Selection {
  /** Ascending. Every variable, if absent. */
  readonly indices?: Int32Array;
  /** One entry per variable of the whole problem. All ones, if absent. */
  readonly scale?: Float64Array;
}

/** A tangent space that is not plain Euclidean space. */
export interface Geometry {
  readonly dimension: number;
  inner(u: Float64Array, v: Float64Array): number;
  /** Projects `v` onto the space, in place. */
  project(v: Float64Array): void;
  /** Makes a projected random vector favour no direction in the metric, in place. */
  randomize?(v: Float64Array): void;
}

/** A linear map from a subproblem's variables to the whole problem's. */
export interface Embedding {
  lift(u: Float64Array, out: Float64Array): void;
  /** The transpose of `lift`. */
  reduce(v: Float64Array, out: Float64Array): void;
}

/** The model `gᵀs + ½ sᵀBs` on the directions that the domain leaves open. */
export interface Subproblem {
  readonly gradient: Float64Array;
  readonly model: Model;
  /** Absent if the variables are the whole problem's own. */
  readonly embedding?: Embedding;
  readonly geometry?: Geometry;
  /** Present if this is another subproblem in new units; `embedding` then leads to that one. */
  readonly rescales?: { readonly subproblem: Subproblem; readonly scale: Float64Array };
  /** If the domain's edge blocks `direction` both ways: the smaller faces on which to look for negative curvature. */
  narrow?(direction: Float64Array): Subproblem[] | undefined;
}

/** The model of `B` seen through an embedding of `size` variables. `room` gives two vectors of the whole problem. */
export function embeddedModel(
  model: Model,
  embedding: Embedding,
  size: number,
  room: () => readonly Float64Array[],
): Model {
  return {
    n: size,
    *multiply(u, out) {
      const [lifted, product] = room();
      embedding.lift(u, lifted);
      yield* model.multiply(lifted, product);
      embedding.reduce(product, out);
    },
  };
}

/** The embedding of some of the variables, in their scale. */
export function embeddingOf({ indices, scale }: Selection): Embedding {
  return {
    lift: (u, out) => liftSelected(u, indices, scale, indices ? out.fill(0) : out),
    reduce: (v, out) => reduceSelected(v, indices, scale, out),
  };
}

function liftSelected(
  u: Float64Array,
  indices: Int32Array | undefined,
  scale: Float64Array | undefined,
  out: Float64Array,
): void {
  for (let k = 0; k < u.length; k++) {
    const i = indices === undefined ? k : indices[k];
    out[i] = scale === undefined ? u[k] : scale[i] * u[k];
  }
}

function reduceSelected(
  v: Float64Array,
  indices: Int32Array | undefined,
  scale: Float64Array | undefined,
  out: Float64Array,
): void {
  for (let k = 0; k < out.length; k++) {
    const i = indices === undefined ? k : indices[k];
    out[k] = scale === undefined ? v[i] : scale[i] * v[i];
  }
}

/** The subproblem on some of the variables, in their scale. */
export function selectSubproblem(gradient: Float64Array, model: Model, selection: Selection): Subproblem {
  if (!selection.indices && !selection.scale) return { gradient, model };
  const embedding = embeddingOf(selection);
  const reduced = new Float64Array(selection.indices?.length ?? model.n);
  embedding.reduce(gradient, reduced);
  let vectors: Float64Array[] | undefined;
  const room = (): Float64Array[] => (vectors ??= [new Float64Array(model.n), new Float64Array(model.n)]);
  return {
    gradient: reduced,
    model: model.select?.(selection) ?? embeddedModel(model, embedding, reduced.length, room),
    embedding,
  };
}

/** Writes a subproblem's vector in the whole problem's variables. */
export function lift({ embedding }: Subproblem, u: Float64Array, out: Float64Array): void {
  if (embedding) embedding.lift(u, out);
  else out.set(u);
}
