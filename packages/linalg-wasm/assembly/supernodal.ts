// Left-looking supernodal Cholesky factorization, after Ng and Peyton (1993). An instance serves one layout, whose
// lists are those of core's `SupernodalLayout`.
import { factorBlock, shortDot, updateBlock } from "./blocks";
import { at, entryOf, get, set, setEntry } from "./memory";
import { addMultiple } from "./simd";

let n = 0;
let panels = 0;
let order: usize = 0;
let firsts: usize = 0;
let rowStarts: usize = 0;
let rows: usize = 0;
let offsets: usize = 0;
let factor: usize = 0;
/** The panel of each column. */
let panelOf: usize = 0;
/** The address of each row in the panel at hand, and the same for the rows and columns of one update. */
let lineOf: usize = 0;
let lines: usize = 0;
let columns: usize = 0;
/** Lists of the finished panels that update each panel next, and the row at which each goes on. */
let heads: usize = 0;
let next: usize = 0;
let cursors: usize = 0;

/** `lists` holds the addresses of the layout's five lists, and `scratch` has room for seven lists of `size` indices. */
export function layOutSparse(size: i32, count: i32, lists: usize, scratch: usize, values: usize): void {
  n = size;
  panels = count;
  factor = values;
  order = entryOf(lists, 0);
  firsts = entryOf(lists, 1);
  rowStarts = entryOf(lists, 2);
  rows = entryOf(lists, 3);
  offsets = entryOf(lists, 4);
  panelOf = scratch;
  lineOf = panelOf + 4 * n;
  lines = lineOf + 4 * n;
  columns = lines + 4 * n;
  heads = columns + 4 * n;
  next = heads + 4 * n;
  cursors = next + 4 * n;
  for (let p = 0; p < panels; p++)
    for (let k = entryOf(firsts, p); k < entryOf(firsts, p + 1); k++) setEntry(panelOf, k, p);
}

function widthOf(panel: i32): i32 {
  return entryOf(firsts, panel + 1) - entryOf(firsts, panel);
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

/** Subtracts what a finished panel contributes to the columns from `first` up to `end`. */
function update(source: i32, first: i32, end: i32): void {
  const from = entryOf(cursors, source);
  const height = entryOf(rowStarts, source + 1) - from;
  const width = widthOf(source);
  let count = 0;
  for (let i = 0; i < height; i++) {
    const row = entryOf(rows, from + i);
    setEntry(lines, i, entryOf(lineOf, row));
    if (row < end) setEntry(columns, count++, 8 * (row - first));
  }
  updateBlock(at(blockOf(source), (from - entryOf(rowStarts, source)) * width), width, height, count, lines, columns);
  enqueue(source, from + count);
}

function finishPanel(panel: i32, shift: f64): bool {
  const first = entryOf(firsts, panel);
  const width = widthOf(panel);
  const top = entryOf(rowStarts, panel);
  const height = entryOf(rowStarts, panel + 1) - top;
  const block = blockOf(panel);
  for (let i = 0; i < height; i++) setEntry(lineOf, entryOf(rows, top + i), at(block, i * width) as i32);
  for (let source = entryOf(heads, panel); source >= 0; ) {
    const following = entryOf(next, source);
    update(source, first, first + width);
    source = following;
  }
  if (!factorBlock(block, width, height, shift)) return false;
  enqueue(panel, top + width);
  return true;
}

/** Factorizes the matrix of `count` entries plus `shift·I`, and says whether that is positive definite. */
export function factorSparse(values: usize, targets: usize, count: i32, shift: f64): bool {
  memory.fill(factor, 0, at(0, entryOf(offsets, panels)));
  memory.fill(heads, 255, 4 * panels);
  for (let k = 0; k < count; k++) set(factor, entryOf(targets, k), get(values, k));
  for (let p = 0; p < panels; p++) if (!finishPanel(p, shift)) return false;
  return true;
}

function substituteForward(panel: i32, x: usize): void {
  const width = widthOf(panel);
  const own = at(x, entryOf(firsts, panel));
  let line = blockOf(panel);
  for (let i = 0; i < width; i++, line = at(line, width))
    set(own, i, (get(own, i) - shortDot(line, own, i)) * get(line, i));
  const end = entryOf(rowStarts, panel + 1);
  for (let r = entryOf(rowStarts, panel) + width; r < end; r++, line = at(line, width)) {
    const row = entryOf(rows, r);
    set(x, row, get(x, row) - shortDot(line, own, width));
  }
}

/** `own −= known·line`, over `count` entries. */
function subtractLine(own: usize, known: f64, line: usize, count: i32): void {
  addMultiple(own, -known, line, count & ~1);
  if (count & 1) set(own, count - 1, get(own, count - 1) - known * get(line, count - 1));
}

function substituteBackward(panel: i32, x: usize): void {
  const width = widthOf(panel);
  const own = at(x, entryOf(firsts, panel));
  const block = blockOf(panel);
  const top = entryOf(rowStarts, panel);
  for (let i = entryOf(rowStarts, panel + 1) - top - 1; i >= width; i--) {
    subtractLine(own, get(x, entryOf(rows, top + i)), at(block, i * width), width);
  }
  for (let i = width - 1; i >= 0; i--) {
    const known = get(own, i) * get(block, i * width + i);
    set(own, i, known);
    subtractLine(own, known, at(block, i * width), i);
  }
}

/** `b = (LLᵀ)⁻¹b`, with `x` as room for the reordered vector. */
export function solveSparse(b: usize, x: usize): void {
  for (let k = 0; k < n; k++) set(x, k, get(b, entryOf(order, k)));
  for (let p = 0; p < panels; p++) substituteForward(p, x);
  for (let p = panels - 1; p >= 0; p--) substituteBackward(p, x);
  for (let k = 0; k < n; k++) set(b, entryOf(order, k), get(x, k));
}
