// Reads one file in a process of its own, so that its peak memory can be read: table-read.js READER FILE
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { readTable } from "arcopt";

// The peer is the very copy of d3-dsv that readTable uses, so that the ratio shows what readTable adds to it.
const parser = createRequire(import.meta.resolve("@arcopt/table")).resolve("d3-dsv");
const { autoType, csvParse } = await import(pathToFileURL(parser).href);

const [reader, file] = process.argv.slice(2);
const bytes = readFileSync(file);
const read = (): number =>
  reader === "arcopt" ? readTable(bytes).signal.length : csvParse(bytes.toString(), autoType).length;

const [before, begun] = [process.memoryUsage.rss(), process.cpuUsage()];
const rows = read();
const { user, system } = process.cpuUsage(begun);
const seconds = (user + system) / 1e6;
console.log(JSON.stringify({ rows, seconds, memory: process.resourceUsage().maxRSS * 1024 - before }));
