import type { Model, Subproblem } from "@arcopt/core";
import { type Face, type FaceMaker, type Region, Scratch } from "./region.js";

/** Lists the variables that are not held, and returns their number. */
function listFree(held: Uint8Array, free: Int32Array): number {
  let count = 0;
  for (let i = 0; i < held.length; i++) if (held[i] === 0) free[count++] = i;
  return count;
}

/** A choice of free variables, with the memory for the subproblem on them. */
export class WorkingSet {
  /** 1 for each variable that stays where it is. */
  readonly held: Uint8Array;
  readonly #free: Int32Array;
  readonly #scratch: Scratch<"gradient">;
  readonly #makeFace: FaceMaker;

  constructor(region: Region) {
    const n = region.box.lower.length;
    this.held = new Uint8Array(n);
    this.#free = new Int32Array(n);
    this.#scratch = new Scratch(n);
    this.#makeFace = region.faceMaker();
  }

  /** The face of the variables that are not held. It is valid until the next call. */
  face(model: Model, scale?: Float64Array): Face | undefined {
    return this.#makeFace(model, this.#free.subarray(0, listFree(this.held, this.#free)), scale);
  }

  subproblem(face: Face, gradient: Float64Array): Subproblem {
    if (!face.embedding) return { ...face, gradient };
    const reduced = this.#scratch.get("gradient", face.model.n);
    face.embedding.reduce(gradient, reduced);
    return { ...face, gradient: reduced };
  }
}
