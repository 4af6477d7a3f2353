// Left-looking supernodal Cholesky factorization, after Ng and Peyton (1993). An instance serves one layout, whose
// lists are those of core's `SupernodalLayout`.
import { finishColumn, updateBlock } from "./blocks";
import { at, entryOf, setEntry } from "./memory";
import { substituteBackward, substituteForward } from "./substitution";

/** The columns of a panel are finished in groups as wide as the widest kernel. */
const GROUP = 4;

let panels = 0;
let firsts: usize = 0;
let rowStarts: usize = 0;
let rows: usize = 0;
let offsets: usize = 0;
let factor: usize = 0;
/** The panel of each column. */
let panelOf: usize = 0;
/** Room for one column that is no part of the factor. */
let spare: usize = 0;
/** The offset of each row in a column of the panel at hand, and the lists of one call of `updateBlock`. */
let lineOf: usize = 0;
let lines: usize = 0;
let columns: usize = 0;
/** Lists of the finished panels that update each panel next, and the row at which each goes on. */
let heads: usize = 0;
let next: usize = 0;
let cursors: usize = 0;

/** Takes the addresses of the factor and of the layout's lists. `scratch` has room for nine lists of `n + 4` indices. */
export function layOutPanels(
  n: i32,
  count: i32,
  factorAt: usize,
  scratch: usize,
  firstsAt: usize,
  rowStartsAt: usize,
  rowsAt: usize,
  offsetsAt: usize,
): void {
  panels = count;
  factor = factorAt;
  firsts = firstsAt;
  rowStarts = rowStartsAt;
  rows = rowsAt;
  offsets = offsetsAt;
  const length = 4 * (n + 4);
  spare = scratch;
  panelOf = spare + 2 * length;
  lineOf = panelOf + length;
  lines = lineOf + length;
  columns = lines + length;
  heads = columns + length;
  next = heads + length;
  cursors = next + length;
  for (let p = 0; p < panels; p++)
    for (let k = entryOf(firsts, p); k < entryOf(firsts, p + 1); k++) setEntry(panelOf, k, p);
}

function widthOf(panel: i32): i32 {
  return entryOf(firsts, panel + 1) - entryOf(firsts, panel);
}

function heightOf(panel: i32): i32 {
  return entryOf(rowStarts, panel + 1) - entryOf(rowStarts, panel);
}

function rowsOf(panel: i32): usize {
  return rows + 4 * entryOf(rowStarts, panel);
}

function blockOf(panel: i32): usize {
  return at(factor, entryOf(offsets, panel));
}

/** Queues a finished panel for the panel that holds its row at `cursor`. */
function enqueue(source: i32, cursor: i32): void {
  if (cursor === entryOf(rowStarts, source + 1)) return;
  const target = entryOf(panelOf, entryOf(rows, cursor));
  setEntry(cursors, source, cursor);
  setEntry(next, source, entryOf(heads, target));
  setEntry(heads, target, source);
}

/** Ends the lists of an update with places for its rubbish. `stride` is that of the panel at hand. */
function closeLists(height: i32, count: i32, stride: usize): void {
  v128.store(lines + 4 * height, i32x4.splat((stride as i32) - 8));
  setEntry(columns, count, spare as i32);
}

/** Subtracts what a finished panel contributes to the block of the columns from `first` up to `end`. */
function update(source: i32, first: i32, end: i32, block: usize, stride: usize): void {
  const from = entryOf(cursors, source);
  const height = entryOf(rowStarts, source + 1) - from;
  const list = rows + 4 * from;
  let count = 0;
  for (; count < height && entryOf(list, count) < end; count++)
    setEntry(columns, count, (block + (entryOf(list, count) - first) * stride) as i32);
  for (let i = 0, offsets = lineOf, out = lines; i < height; i++) setEntry(out, i, entryOf(offsets, entryOf(list, i)));
  closeLists(height, count, stride);
  const top = at(blockOf(source), from - entryOf(rowStarts, source));
  updateBlock(top, at(0, heightOf(source) + 1), widthOf(source), height, count, lines, columns);
  enqueue(source, from + count);
}

/** Subtracts from `count` columns of a block, from column `j` on, what those before them contribute. */
function updateOwn(block: usize, stride: usize, height: i32, j: i32, count: i32): void {
  for (let i = j; i < height; i++) setEntry(lines, i - j, 8 * i);
  for (let k = 0; k < count; k++) setEntry(columns, k, (block + (j + k) * stride) as i32);
  closeLists(height - j, count, stride);
  updateBlock(at(block, j), stride, j, height - j, count, lines, columns);
}

function finishPanel(panel: i32, shift: f64): bool {
  const first = entryOf(firsts, panel);
  const width = widthOf(panel);
  const height = heightOf(panel);
  const block = blockOf(panel);
  const stride = at(0, height + 1);
  for (let i = 0, list = rowsOf(panel); i < height; i++) setEntry(lineOf, entryOf(list, i), 8 * i);
  for (let source = entryOf(heads, panel); source >= 0; ) {
    const following = entryOf(next, source);
    update(source, first, first + width, block, stride);
    source = following;
  }
  for (let j = 0; j < width; j++) {
    if (j > 0 && j % GROUP === 0) updateOwn(block, stride, height, j, min(GROUP, width - j));
    if (!finishColumn(at(block + j * stride, j), stride, j % GROUP, height - j, shift)) return false;
  }
  enqueue(panel, entryOf(rowStarts, panel) + width);
  return true;
}

/** Factorizes the matrix plus `shift·I` in place, and says whether that is positive definite. */
export function factorPanels(shift: f64): bool {
  memory.fill(heads, 255, 4 * panels);
  for (let p = 0; p < panels; p++) if (!finishPanel(p, shift)) return false;
  return true;
}

/** `x = (LLᵀ)⁻¹x` */
export function solvePanels(x: usize): void {
  for (let p = 0; p < panels; p++)
    substituteForward(blockOf(p), widthOf(p), heightOf(p), rowsOf(p), x, at(x, entryOf(firsts, p)));
  for (let p = panels - 1; p >= 0; p--)
    substituteBackward(blockOf(p), widthOf(p), heightOf(p), rowsOf(p), x, at(x, entryOf(firsts, p)), spare);
}
