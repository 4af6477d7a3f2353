import type { LinAlg, VectorStore } from "../../algebra/linalg.js";
import { vectorStore } from "../../algebra/vector.js";

/** The vectors that a basis needs beside those that it keeps. */
const WORKING = 10;
/** Most bases are short, and a large reservation sets off a full garbage collection. So the room starts small. */
const FIRST_ROOM = 16;
const GROWTH = 4;

/** Vectors that outlive a basis, so that later points allocate nothing. */
export class VectorPool {
  #store?: VectorStore;
  #room = 0;
  readonly #vectors: Float64Array[] = [];

  /** `memory` is how many vectors a basis may keep. */
  constructor(
    private readonly linalg: LinAlg,
    private readonly n: number,
    readonly memory: number,
  ) {}

  get store(): VectorStore {
    return this.#store ?? this.#enlarge(FIRST_ROOM);
  }

  /** Makes room up to a slot. That may move the vectors, so none that was fetched earlier may be written afterwards. */
  reserve(slot: number): void {
    if (slot >= this.#room && this.#room < this.memory + WORKING) this.#enlarge(GROWTH * this.#room || FIRST_ROOM);
  }

  #enlarge(room: number): VectorStore {
    const most = this.memory + WORKING;
    this.#room = GROWTH * room > most ? most : room;
    const store = vectorStore(this.linalg, this.n, this.#room);
    this.#vectors.forEach((vector, slot) => {
      if (slot === 0) return;
      this.#vectors[slot] = store.allocate();
      this.#vectors[slot].set(vector);
    });
    this.#store = store;
    return store;
  }

  /** Slot 0 is for a callback's answer, and stays out of the backend's memory. Slot 1 is for results. */
  get(slot: number, n: number): Float64Array {
    if (slot > 0) this.#vectors[slot] ??= this.store.allocate();
    if (!(this.#vectors[slot]?.length >= n)) this.#vectors[slot] = new Float64Array(n);
    const vector = this.#vectors[slot];
    return vector.length === n ? vector : vector.subarray(0, n);
  }
}
