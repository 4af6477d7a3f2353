import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd", "--use", "abort="];

/** Compiles one entry file of `assembly/` to WebAssembly bytes. */
export async function compile(entry) {
  const folder = fileURLToPath(new URL("../assembly", import.meta.url));
  let bytes;
  const { error, stderr } = await asc.main([entry, "--baseDir", folder, "--outFile", "out.wasm", ...FLAGS], {
    writeFile(_name, contents) {
      bytes = contents;
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return bytes;
}
