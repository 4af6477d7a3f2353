import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd", "--use", "abort=", "--importMemory"];

/**
 * Repeats the body of each `while` loop marked `// unroll N`, which AssemblyScript has no pragma for. The test stays
 * between the copies: without it V8 moves all their loads to the front and runs out of registers.
 */
function unroll(source) {
  const loop = /^( *)\/\/ unroll (\d+)\n *while (\(.*\)) (\{\n[\s\S]*?^\1\})/gm;
  return source.replace(loop, (_loop, _indent, count, condition, body) => {
    const copies = Array(Number(count)).fill(body);
    return `while ${condition} {${copies.join(` if (!${condition}) break; `)}}`;
  });
}

/** Compiles one entry file of `assembly/` to WebAssembly bytes. */
export async function compile(entry) {
  const folder = fileURLToPath(new URL("../assembly", import.meta.url));
  let bytes;
  const { error, stderr } = await asc.main([entry, "--baseDir", folder, "--outFile", "out.wasm", ...FLAGS], {
    readFile(name) {
      const path = resolve(folder, name);
      return existsSync(path) ? unroll(readFileSync(path, "utf8")) : null;
    },
    writeFile(_name, contents) {
      bytes = contents;
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return bytes;
}
