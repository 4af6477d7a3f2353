// Compiles a program's instructions to WebAssembly that takes two rows at a time and keeps the intermediate values in
// registers. Where WebAssembly is missing or forbidden, the interpreter does the same work.
import { Constants, Loop, moduleOf, type Pair } from "./assembler.js";
import { type Instruction, interpret, type Machine } from "./kernels.js";
import { VECTOR_FORMS } from "./vector-math.js";

/** The most instructions in one loop, which bounds the time to compile it and the work to redo an unusual row. */
const MAX_FUSED = 64;

const PAGE = 65536;

/** A failure is remembered, so that a content security policy is tried, and reports a violation, only once. */
let isRefused = false;

/** What the instructions work on. Each place is the offset of a block of rows in one memory. */
export interface Places {
  readonly size: number;
  readonly outputs: readonly number[];
  /** The blocks whose rows are all equal. */
  readonly uniform: ReadonlySet<number>;
}

type CompiledLoop = (position: number, limit: number) => number;

/** Consecutive instructions that all have a vector form, or that all lack one. */
function segmentsOf(instructions: readonly Instruction[]): Instruction[][] {
  const segments: Instruction[][] = [];
  for (const instruction of instructions) {
    const last = segments.at(-1);
    if (last && last.length < MAX_FUSED && hasForm(last[0]) === hasForm(instruction)) last.push(instruction);
    else segments.push([instruction]);
  }
  return segments;
}

function hasForm({ operation }: Instruction): boolean {
  return operation in VECTOR_FORMS;
}

/** Stores only the results that are `wanted` afterwards, and only at the end, so that a pair of rows can be redone. */
function loopOf(
  segment: readonly Instruction[],
  wanted: ReadonlySet<number>,
  places: Places,
  constants: Constants,
): Loop {
  const loop = new Loop(constants);
  const results = new Map<number, Pair>();
  const read = (place: number) => results.get(place) ?? loop.load(place, places.uniform.has(place));
  for (const { operation, to, operands } of segment) {
    results.set(to, VECTOR_FORMS[operation]?.(loop, ...operands.map(read)) as Pair);
  }
  for (const [place, value] of results) if (wanted.has(place)) loop.store(place, value);
  return loop;
}

/** Gives undefined if WebAssembly cannot be used. The blocks must have room for an even number of rows. */
export function vectorize(instructions: readonly Instruction[], places: Places): Machine | undefined {
  if (isRefused) return undefined;
  const constants = new Constants(places.size + (places.size % 2));
  const loops: Loop[] = [];
  const wanted = new Set(places.outputs);
  const stages = segmentsOf(instructions).map((segment) => ({ segment, index: -1 }));
  for (const stage of [...stages].reverse()) {
    if (hasForm(stage.segment[0])) stage.index = loops.push(loopOf(stage.segment, wanted, places, constants)) - 1;
    for (const { to, operands } of [...stage.segment].reverse()) {
      wanted.delete(to);
      for (const operand of operands) wanted.add(operand);
    }
  }

  const instance = instantiate(moduleOf(loops), constants.start + constants.values.length);
  if (instance === undefined) return undefined;
  const { memory, compiled } = instance;
  memory.set(constants.values, constants.start);
  const runs = stages.map(({ segment, index }) => ({ segment, loop: compiled[index] as CompiledLoop | undefined }));
  return {
    memory,
    run(count) {
      for (const { segment, loop } of runs) {
        if (loop) runLoop(loop, segment, memory, count);
        else interpret(segment, memory, 0, count);
      }
    },
  };
}

/** A loop stops at a pair of rows with an unusual value. The interpreter takes that pair, and the loop goes on. */
function runLoop(loop: CompiledLoop, segment: readonly Instruction[], memory: Float64Array, count: number): void {
  for (let row = 0; row < count; row += 2) {
    row = loop(8 * row, 8 * count) / 8;
    if (row < count) interpret(segment, memory, row, 2);
  }
}

function instantiate(bytes: Uint8Array<ArrayBuffer>, doubles: number) {
  try {
    const module = new WebAssembly.Module(bytes);
    const memory = new WebAssembly.Memory({ initial: Math.ceil((8 * doubles) / PAGE) });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    return { memory: new Float64Array(memory.buffer), compiled: exports };
  } catch (error) {
    // A RangeError says that this module or its memory is too large just now, and the next one may not be.
    isRefused = !(error instanceof RangeError);
    return undefined;
  }
}
