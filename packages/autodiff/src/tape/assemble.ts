// Turns the draft that a recording wrote into a program that is quick to replay. It drops what nothing needs, and makes
// one instruction of `a * 2 + b * 3`, which rounds exactly as the three operations do.
import { type Draft, FIRST_INPUT, type Program, UNUSED, type WideCall } from "./program.js";
import { Code, instructionSet } from "./rules.js";

/** Marks the slots that the program must hold, and counts the constants and the instructions among them. */
function findUsed(draft: Draft, outputs: Int32Array) {
  const { codes, left, right, guards, slots } = draft;
  const used = new Uint8Array(slots);
  for (const slot of outputs) used[slot] = 1;
  for (let k = 0; k < draft.guardsEnd; k += 3) used[guards[k]] = used[guards[k + 1]] = 1;
  let constants = 0;
  let instructions = 0;
  for (let slot = slots - 1; slot >= FIRST_INPUT + draft.inputs; slot--) {
    if (!used[slot]) continue;
    const code = codes[slot];
    if (code === Code.Constant) {
      constants++;
      continue;
    }
    instructions++;
    const a = left[slot];
    const b = right[slot];
    if (code === Code.Add || code === Code.Subtract) {
      used[codes[a] === Code.Scale ? left[a] : a] = 1;
      used[codes[b] === Code.Scale ? left[b] : b] = 1;
    } else {
      used[a] = 1;
      if (code !== Code.Scale) used[b] = 1;
      if (code === Code.Wide) for (const operand of draft.wide.get(slot)?.operands ?? []) used[operand] = 1;
    }
  }
  return { used, constants, instructions };
}

export function assemble(draft: Draft, variables: number, outputs: Int32Array): Program {
  const { used, constants, instructions } = findUsed(draft, outputs);
  const inputsEnd = FIRST_INPUT + draft.inputs;
  const first = inputsEnd + constants;
  const values = new Float64Array(first + instructions);
  values[UNUSED] = -0;
  const varies = new Uint8Array(values.length).fill(1, FIRST_INPUT, FIRST_INPUT + variables);
  const codes = new Uint8Array(instructions);
  const [left, right] = [new Int32Array(instructions), new Int32Array(instructions)];
  const [byLeft, byRight] = [new Float64Array(instructions), new Float64Array(instructions)];
  const wide: WideCall[] = [];
  const placeOf = new Int32Array(draft.slots);
  for (let slot = 0; slot < inputsEnd; slot++) placeOf[slot] = slot;
  const moved = (slot: number) => placeOf[slot];
  const { general } = instructionSet();

  for (let slot = inputsEnd, k = 0, constant = inputsEnd; slot < draft.slots; slot++) {
    if (!used[slot]) continue;
    let code = draft.codes[slot];
    if (code === Code.Constant) {
      values[constant] = draft.values[slot];
      placeOf[slot] = constant++;
      continue;
    }
    let a = draft.left[slot];
    let b = draft.right[slot];
    byLeft[k] = 1;
    if (code === Code.Scale) {
      byLeft[k] = draft.values[b];
      b = UNUSED;
      code = Code.Add;
    } else if (code === Code.Add || code === Code.Subtract) {
      byRight[k] = code === Code.Add ? 1 : -1;
      if (draft.codes[a] === Code.Scale) {
        byLeft[k] = draft.values[draft.right[a]];
        a = draft.left[a];
      }
      if (draft.codes[b] === Code.Scale) {
        byRight[k] *= draft.values[draft.right[b]];
        b = draft.left[b];
      }
      code = Code.Add;
    } else if (code === Code.Wide) {
      const call = draft.wide.get(slot) as WideCall;
      wide.push({ ...call, operands: call.operands.map(moved) });
    }
    left[k] = placeOf[a];
    right[k] = placeOf[b];
    varies[first + k] = varies[left[k]] | varies[right[k]];
    // What depends on data alone has no kink and no pole. The table's way of evaluating it takes no derivatives.
    codes[k] = code >= Code.Sqrt && code <= Code.Min && !varies[first + k] ? general[code] : code;
    placeOf[slot] = first + k++;
  }

  const guards = draft.guards.slice(0, draft.guardsEnd).map((entry, k) => (k % 3 === 2 ? entry : moved(entry)));
  const coincidences = draft.coincidences.map(({ a, b, site }) => ({ a: moved(a), b: moved(b), site }));
  const tests = { guards, coincidences, outputs: outputs.map(moved) };
  return { variables, first, codes, left, right, byLeft, byRight, wide, values, varies, ...tests };
}
