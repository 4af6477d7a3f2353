import { expect, test } from "vitest";
import { readTable } from "../src/index.js";
import { notesOn, refusal } from "./helpers.js";

const XY = { x: [1, 2], y: [3.5, 4] };

test.each([
  ["a spreadsheet's export", "\ufeffDecay run 4;\r\n;\r\nx;y\r\n1;3,5\r\n2;4\r\n;\r\n"],
  ["a title directly above", "Decay run 4\nx,y\n1,3.5\n2,4"],
  ["a year as the title", "2024,\nx,y\n1,3.5\n2,4"],
  ["a title with a comma", "Run 4, May\n\nx,y\n1,3.5\n2,4"],
  ["a title with a stray quote", '"Run 4\nx,y\n1,3.5\n2,4'],
  ["an instrument's settings", "Operator,Kim\nGain,25\nSaved,2024-05-01\nMode,fast\n\nx,y\n1,3.5\n2,4"],
  ["settings in sections", "[Setup]\nMode;fast\nGain;2,5\n[Data]\nx;y\n1;3,5\n2;4"],
  ["settings with colons", "Operator:,Kim\nx,y\n1,3.5\n2,4"],
  ["a caption with a comma", "Table 1: decay, run 4\nx,y\n1,3.5\n2,4"],
  ["full-width commas", "x，y\n1，3.5\n2，4"],
  ["comments", "# Saved, at last\nx,y\n1,3.5\n# paused, then resumed\n2,4\n#end"],
  ["a row of groups above the names", "Inputs,\nx,y\n1,3.5\n2,4"],
  ["units in brackets", "x,y\n(s),[mV]\n1,3.5\n2,4"],
  ["Excel's line that names the delimiter", "sep=:\nx:y\n1:3.5\n2:4"],
  ["aligned columns", "   x     y\n   1   3.5\n   2     4  \n"],
  ["aligned columns with decimal commas", "x y\n1 3,5\n2 4,0"],
  ["NumPy's savetxt", "# x y\n1.0e+00 3.5e+00\n2.0e+00 4.0e+00\n"],
  ["NumPy's savetxt with commas", "# x,y\n1.0e+00,3.5e+00\n2.0e+00,4.0e+00\n"],
  ["a Markdown table", "| x | y |\n|:-:|---:|\n| 1 | 3.5 |\n| 2 | 4 |"],
  ["a fenced block", "```csv\nx,y\n1,3.5\n2,4\n```\n"],
  ["spaces around quotes", ' "x" , "y"\n"1",\t"3.5" \n2,4'],
  ["one stray delimiter", "x,y\n1,3.5\n2,4,"],
  ["a delimiter after the data only", "x,y\n1,3.5,\n2,4,"],
  ["a delimiter after the header only", "x,y,\n1,3.5\n2,4"],
  ["an empty first column", ",x,y\n,1,3.5\n,2,4"],
  ["the end mark of DOS", "x,y\r\n1,3.5\r\n2,4\r\n\x1a"],
])("reads %s", (_, text) => {
  expect(readTable(text)).toEqual(XY);
});

test.each([
  ["one column with decimal commas", "x\n1,5\n2,25", { x: [1.5, 2.25] }],
  ["one column with a space in its name", "body mass\n1\n2", { "body mass": [1, 2] }],
  ["one column of words", "full name\nAda King", { "full name": ["Ada King"] }],
  ["only words", "Staff,\nname,role\nAda,lead\nKim,cook", { name: ["Ada", "Kim"], role: ["lead", "cook"] }],
  ["commas in names and numbers", "t, s;U, V\n0,5;1,5", { "t, s": [0.5], "U, V": [1.5] }],
  ["semicolons in a file of commas", "a;b,x\nu;v,1", { "a;b": ["u;v"], x: [1] }],
  ["spaces that could group thousands", "x y\n1 234\n2 345", { x: [1, 2], y: [234, 345] }],
  ["the index of pandas", ",x\n0,5\n1,6", { column1: [0, 1], x: [5, 6] }],
  ["numbers among the names", "dose,1,2\n5,6,7", { dose: [5], 1: [6], 2: [7] }],
  ["a column without a name", "x,y,\n1,2,a\n3,4,b", { x: [1, 3], y: [2, 4], column3: ["a", "b"] }],
  ["a colon after a name", "Sample:,y\na,1", { "Sample:": ["a"], y: [1] }],
  ["a first column called #", "#,y\n1,2", { "#": [1], y: [2] }],
  ["labels that begin with #", "id,y\n#a,2\n# b,3", { id: ["#a", "# b"], y: [2, 3] }],
  ["a missing value in the first cell", "x,y\n#N/A,2\n1,3", { x: [Number.NaN, 1], y: [2, 3] }],
  ["a first row of missing values", "x,y\nNA,NA\n1,3", { x: [Number.NaN, 1], y: [Number.NaN, 3] }],
  ["remarks left off a row's end", "x,note\n1,odd\n2", { x: [1, 2], note: ["odd", null] }],
  ["quotes inside cells", 'size,x\n5" disk,1\n"Big" one,2', { size: ['5" disk', '"Big" one'], x: [1, 2] }],
  ["a last label without values", "g,y\na,1\nb,", { g: ["a", "b"], y: [1, Number.NaN] }],
  ["a last row that is the sum by chance", "x,y\n1,2\n2,4\n3,6\n6,12", { x: [1, 2, 3, 6], y: [2, 4, 6, 12] }],
  ["a level called total", "g,y\ntotal,1\nfree,2\ntotal,3", { g: ["total", "free", "total"], y: [1, 2, 3] }],
])("reads %s", (_, text, columns) => {
  expect(readTable(text)).toEqual(columns);
});

test("finds the header below hundreds of settings", () => {
  const { x } = readTable(`${"Gain;2,5\n".repeat(300)}x;y\n${"1;3,5\n".repeat(2000)}`);
  expect(x).toEqual(Array(2000).fill(1));
});

test("a column may be called __proto__", () => {
  expect(Object.entries(readTable("__proto__,constructor\n1,2"))).toEqual([
    ["__proto__", [1]],
    ["constructor", [2]],
  ]);
});

test.each([
  ["a row of units", "x,y\ns,mV\n1,3.5\n2,4", 2, /could be the header/, XY],
  ["a row of totals", "x,y\n1,3.5\n2,4\nTotal,7.5", 4, /totals/, XY],
  ["several summaries", "x,y\n1,3.5\n2,4\n\nMean,3.75\nSum,7.5\nSource: our lab", 5, /totals/, XY],
  ["totals under a label", "g,y\na,1\nb,2\nTOTAL,3", 4, /totals/, { g: ["a", "b"], y: [1, 2] }],
  ["totals without a label", "g,y\na,1\nb,2\nc,4\n,7", 5, /totals/, { g: ["a", "b", "c"], y: [1, 2, 4] }],
  ["a note below", "g,y\na,1\nSource: our lab,", 3, /a note/, { g: ["a"], y: [1] }],
  ["two tables", "x,y\n1,3.5\n2,4\n\nu,v,w\n1,2,3\n4,5,6\n7,8,9", 5, /two tables/, XY],
  ["a long row", "x,y\n1,3.5\n9,9,9\n2,4", 3, /3 cells, but the table has 2 columns/, XY],
  ["a shifted row", "x,y,note\n1,2,\n3,4,5,", 3, /4 cells/, { x: [1], y: [2], note: [Number.NaN] }],
  ["a short row", "x,y\n1,3.5\n2", 3, /1 cell, but/, { x: [1, 2], y: [3.5, Number.NaN] }],
  ["no header", "1,3.5\n2,4", 1, /no header/, { column1: [1, 2], column2: [3.5, 4] }],
  ["a title but no header", "Run 4\n1,3.5\n2,4", 2, /no header/, { column1: [1, 2], column2: [3.5, 4] }],
  ["a setting that looks like data", "Gain,25\ng,y\na,1\nb,2", 1, /no header/, { g: ["a", "b"], y: [1, 2] }],
  ["a repeated name", "x,x\n1,2", 1, /Two columns are named "x"/, { x: [1], x_2: [2] }],
  ["R's write.table", '"x" "y"\n"a" 1 3.5\n"b" 2 4', 2, /3 cells/, { row: ["a", "b"], ...XY }],
])("refuses %s, and its first remedy works", (_, text, line, cause, columns) => {
  const error = refusal(text);
  expect(error.message).toMatch(cause);
  expect(error.line).toBe(line);
  expect(readTable(text, error.remedies[0].options)).toEqual(columns);
});

test.each([
  ["a flaw in the first row", "x,y\nabout 1,2\n3,4\n5,6", 2],
  ["a row of words after the first", "x,y\n1,2\nerr,err\n3,4\n5,6", 3],
  ["a row of words after a partial one", "x,y\n1,\n\nerr,err\n3,4\n5,6", 4],
  ["a second table", "x,y\n1,2\n\nu,v\n3,4\n5,6", 4],
  ["a flaw in the first row of a file without a header", "<0.1,2\n3,4\n5,6", 1],
  ["a failed formula in the first row", "g,y\na,#DIV/0!\nb,2\nc,3", 2],
  ["flawed rows around an empty line", "g,y\na,n.d.\n\nb,n.d.\nc,3\nd,4\ne,5", 2],
  ["a flawed row in a file with empty lines throughout", "g,y\n\na,n.d.\n\nb,2\n\nc,3", 3],
  ["spaces in the names of aligned columns", "Time (s) Signal (V)\n1 2.5\n3 4.5", 2],
  ["another delimiter in the header", "x;y\n1,2\n3,4", 2],
  ["another delimiter in the data", "x,y\n1;2\n3;4", 2],
  ["an unclosed quote", 'x,note\n1,"a\n2,b\n3,"c"', 2],
  ["a flaw below a cell of two lines", 'x,note\n1,"a\nb"\n\n2,c\noops,d', 6],
])("never drops data because of %s", (_, text, line) => {
  expect(refusal(text).line).toBe(line);
});

test("a label that recurs shows that a first row of words is data", () => {
  expect(refusal("g,y\na,about 1\na,2\nb,3")).toMatchObject({ line: 2, column: "y" });
  expect(refusal("g,y\na,#DIV/0!\nb,2\nc,3")).toMatchObject({ line: 2, column: "y" });
});

test("options choose the lines", () => {
  const text = "a,b\nx,y\ns,mV\n1,3.5\n2,4\nTotal,7.5";
  expect(readTable(text, { headerLine: 2, skipLines: [3], lastLine: 5 })).toEqual(XY);
  expect(readTable("u/v\n1/3.5\n2/4", { delimiter: "/", headerLine: 1, names: ["x", "y"] })).toEqual(XY);
  expect(readTable("g,y\na,1\nTotal,3", { lastLine: 3 }).y).toEqual([1, 3]);
  expect(refusal(text, { headerLine: 9 }).message).toMatch(/headerLine is 9/);
});

test("tells of everything that it leaves out or names", () => {
  expect(notesOn("Run 4,,\n,x,y\n,(s),(V)\n0,1,2\n# pause\n1,2,3")).toEqual([
    'The header is in line 2. The text above it ("Run 4") was left out.',
    'Line 3 ("(s), (V)") was left out as a row of units.',
    "Line 5 was left out as a comment.",
    'Column 1 has no name, and was called "column1".',
  ]);
  expect(notesOn("x,y\n1,2\n\n3,4\n")).toEqual([]);
  expect(notesOn("x\n1\n\n3\n")[0]).toMatch(/line 3, were left out rather than read as missing/);
});
