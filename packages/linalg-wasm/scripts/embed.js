// Embeds the kernels in a module, so that they need no file to fetch and no bundler plugin.
import { mkdirSync, writeFileSync } from "node:fs";
import { compile } from "./compile.js";

const base64 = Buffer.from(await compile("index.ts")).toString("base64");
const folder = new URL("../src/generated/", import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL("bytes.ts", folder), `export const BASE64: string = "${base64}";\n`);
