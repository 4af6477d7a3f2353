import { createUnplugin } from "unplugin";
import { isMarked, isTypeScript, transformFile, withoutTypes } from "./loader/file.js";

/** These types are spelled out, so that a project needs the declarations of no bundler but its own. */
export interface BundlerPlugins {
  vite(): { name: string };
  rollup(): { name: string };
  rolldown(): { name: string };
  esbuild(): { name: string; setup(build: unknown): void };
  webpack(): { apply(compiler: unknown): void };
  rspack(): { apply(compiler: unknown): void };
}

/** Transforms the files that begin with `"use derivatives"`. Call the member that is named for your bundler. */
const plugins = /* @__PURE__ */ createUnplugin(() => ({
  name: "arcopt",
  transform: {
    filter: { id: /\.[cm]?[jt]sx?(\?|$)/, code: "use derivatives" },
    handler(source, id) {
      if (!isMarked(source)) return;
      const path = id.replace(/\?.*/, "");
      const { code, map } = transformFile(isTypeScript(path) ? withoutTypes(source, path) : { code: source }, path);
      return { code, map: JSON.parse(map) };
    },
  },
})) as unknown as BundlerPlugins;

export default plugins;
