// What the loader does with each module. Node has two kinds of hooks, which differ only in whether they may wait.
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isMarked, isTypeScript, type Mapped, transformFile, withoutTypes } from "./file.js";

export interface Loaded {
  format?: string | null | undefined;
  source?: string | ArrayBuffer | NodeJS.TypedArray | null | undefined;
  shortCircuit?: boolean | undefined;
}

const INLINE_MAP = /\/\/# sourceMappingURL=data:application\/json[^,]*;base64,(\S+)\s*$/;

function withInlineMap({ code, map = "" }: Mapped): string {
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}`;
}

/** The JavaScript of a marked file, transformed. Another loader may have compiled it already, and left its map. */
export function transformSource(source: string, path: string): string {
  const inline = INLINE_MAP.exec(source);
  const input = inline
    ? { code: source.slice(0, inline.index), map: Buffer.from(inline[1], "base64").toString() }
    : isTypeScript(path)
      ? withoutTypes(source, path)
      : { code: source };
  return withInlineMap(transformFile(input, path));
}

/** What Node or an earlier loader has read, transformed if it is marked. */
export function transformLoaded(url: string, loaded: Loaded): Loaded {
  const { format, source } = loaded;
  if (!url.startsWith("file:") || !source || !/^(module|commonjs)/.test(format ?? "")) return loaded;
  const text = typeof source === "string" ? source : new TextDecoder().decode(source);
  if (!isMarked(text)) return loaded;
  return { ...loaded, format: format?.replace("-typescript", ""), source: transformSource(text, fileURLToPath(url)) };
}

/** Reads a TypeScript module that this version of Node has refused for its extension. Other errors pass through. */
export function loadRefused(url: string, error: unknown): Loaded {
  const path = (error as { code?: string }).code === "ERR_UNKNOWN_FILE_EXTENSION" ? fileURLToPath(url) : "";
  if (!/\.m?ts$/.test(path)) throw error;
  const source = withInlineMap(withoutTypes(readFileSync(path, "utf8"), path));
  return { format: "module", source, shortCircuit: true };
}

/** TypeScript has `./model.ts` imported as `./model.js`. */
export function sourceSpecifier(specifier: string, parent: string | undefined): string {
  if (!parent || !isTypeScript(parent) || !/^\.\.?\/.*\.m?js$/.test(specifier)) return specifier;
  const source = specifier.replace(/js$/, "ts");
  return !existsSync(new URL(specifier, parent)) && existsSync(new URL(source, parent)) ? source : specifier;
}
