import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

/** The folder from which the built packages resolve. */
export const benchFolder = fileURLToPath(new URL("..", import.meta.url));

/** What a module costs a web page: its size once bundled, minified and gzipped, and the packages with code in it. */
export function bundle(contents: string): { bytes: number; packages: string[] } {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: benchFolder },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, use]) => use.bytesInOutput > 0);
  const packages = inputs.flatMap(([path]) => path.match(/packages\/([^/]+)\/dist\//)?.[1] ?? []);
  return { bytes: gzipSync(outputFiles[0].contents, { level: 9 }).length, packages };
}
