// How the time and the peak memory of readTable grow with a file. The peer is d3's csvParse with autoType, which uses
// the same parser, but finds no layout, checks no cell, and can read only the plain file.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { figure, type Table } from "../table.js";

const SIZES = [125_000, 500_000, 2_000_000];
const TURNS = 2;
const script = fileURLToPath(new URL("../table-read.js", import.meta.url));

type Cost = { seconds: number; memory: number };

const signal = (row: number): string => (1000 * Math.sin(row)).toFixed(4);

function plain(rows: number): string {
  const lines = Array.from({ length: rows }, (_, row) => `${row / 100},${signal(row)},group ${row % 5}\n`);
  return `time,signal,group\n${lines.join("")}`;
}

function exported(rows: number): string {
  const line = (row: number): string =>
    `${(row % 28) + 1}.03.2024;${signal(row).replace(".", ",")};"group ${row % 5}"\r\n`;
  return `\ufeffRun 4;;\r\n;;\r\nday;signal;group\r\n${Array.from({ length: rows }, (_, row) => line(row)).join("")}`;
}

/** The least cost for each reader. They take turns, so that a slow spell hits all. */
function measure(readers: string[], file: string, rows: number): Cost[] {
  const best = readers.map(() => ({ seconds: Infinity, memory: Infinity }));
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [k, reader] of readers.entries()) {
      const run = JSON.parse(execFileSync(process.execPath, [script, reader, file], { encoding: "utf8" }));
      if (run.rows !== rows) throw new Error(`${reader} read ${run.rows} rows of ${rows}.`);
      best[k] = { seconds: Math.min(best[k].seconds, run.seconds), memory: Math.min(best[k].memory, run.memory) };
    }
  }
  return best;
}

function growth(write: (rows: number) => string, readers: string[], file: string): Table["rows"] {
  return SIZES.map((rows) => {
    writeFileSync(file, write(rows));
    const { size } = statSync(file);
    const [ours, peer] = measure(readers, file, rows);
    return {
      rows,
      "file (MB)": figure(size / 1e6),
      "CPU time (s)": figure(ours.seconds),
      "µs for each row": figure((1e6 * ours.seconds) / rows),
      "peak memory over file size": figure(ours.memory / size),
      ...(peer && {
        "time over d3's": figure(ours.seconds / peer.seconds),
        "memory over d3's": figure(ours.memory / peer.memory),
      }),
    };
  });
}

export default async function (): Promise<Table[]> {
  const folder = mkdtempSync(join(tmpdir(), "arcopt-tables-"));
  const file = join(folder, "table.csv");
  try {
    return [
      {
        title: "Reading a plain CSV file of three columns, beside d3's csvParse with autoType",
        rows: growth(plain, ["arcopt", "d3"], file),
      },
      {
        title: "Reading a spreadsheet's export, with a title, dates, decimal commas and quotes",
        rows: growth(exported, ["arcopt"], file),
      },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
