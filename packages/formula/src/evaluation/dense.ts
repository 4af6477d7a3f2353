import type { Slot } from "../graph/graph.js";
import type { BlockVisitor } from "./program.js";

/**
 * Makes visitors of derivatives by slot out of visitors of derivatives by variable. A row has a say in only a few of
 * the blocks, so only those entries are written, and they are cleared again afterwards.
 */
export function spreader(slots: readonly Slot[], n: number, order: 1 | 2): (visit: BlockVisitor) => BlockVisitor {
  const size = 1 + n + (order === 2 ? (n * (n + 1)) / 2 : 0);
  let dense: Float64Array[] = [];
  let isClear = true;
  const variableOf = (slot: Slot, row: number) => (typeof slot === "number" ? slot : slot[row]);

  const spread = (blocks: readonly Float64Array[], first: number, count: number, clears: boolean) => {
    for (let j = 0, pair = 1 + slots.length; j < slots.length; j++) {
      for (let i = 0; i < count; i++) {
        const p = variableOf(slots[j], first + i);
        if (p >= 0) dense[1 + p][i] = clears ? 0 : dense[1 + p][i] + blocks[1 + j][i];
      }
      for (let k = 0; order === 2 && k <= j; k++, pair++) {
        for (let i = 0; i < count; i++) {
          const [p, q] = [variableOf(slots[j], first + i), variableOf(slots[k], first + i)].sort((u, v) => v - u);
          if (q < 0) continue;
          const block = dense[1 + n + (p * (p + 1)) / 2 + q];
          // Where two slots name one variable, their mixed derivative counts twice.
          block[i] = clears ? 0 : block[i] + (p === q && j !== k ? 2 : 1) * blocks[pair][i];
        }
      }
    }
  };

  return (visit) => (blocks, first, count) => {
    // A visitor that threw has left its entries behind.
    if (dense.length === 0 || !isClear) dense = Array.from({ length: size }, () => new Float64Array(blocks[0].length));
    isClear = false;
    dense[0] = blocks[0];
    spread(blocks, first, count, false);
    visit(dense, first, count);
    spread(blocks, first, count, true);
    isClear = true;
  };
}
