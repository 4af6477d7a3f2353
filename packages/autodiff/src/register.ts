// With `node --import arcopt/register`, every file that begins with "use derivatives" is transformed as it loads.
import Module from "node:module";
import { isMarked } from "./loader/file.js";
import { type Loaded, loadRefused, sourceSpecifier, transformLoaded, transformSource } from "./loader/hooks.js";

type Context = { parentURL?: string };
type Next<T> = (name: string, context: Context) => T;

/** @internal */
export function resolve<T>(specifier: string, context: Context, next: Next<T>): T {
  return next(sourceSpecifier(specifier, context.parentURL), context);
}

/** @internal */
export async function load(url: string, context: Context, next: Next<Promise<Loaded>>): Promise<Loaded> {
  return transformLoaded(url, await next(url, context).catch((error) => loadRefused(url, error)));
}

function loadAtOnce(url: string, context: Context, next: Next<Loaded>): Loaded {
  return transformLoaded(url, next(url, context));
}

/** The older hooks never see what `require` loads, and other loaders go around the newer ones. */
function hookRequire(): void {
  const prototype = Module.prototype as unknown as { _compile(source: string, path: string, ...rest: unknown[]): void };
  const compile = prototype._compile;
  prototype._compile = function (source, path, ...rest) {
    return compile.call(this, isMarked(source) ? transformSource(source, path) : source, path, ...rest);
  };
}

function install(): void {
  process.setSourceMapsEnabled(true);
  const { registerHooks } = Module as { registerHooks?(hooks: object): void };
  if (registerHooks && (process.features as { typescript?: unknown }).typescript) {
    registerHooks({ resolve, load: loadAtOnce });
  } else {
    // Node loads this file again, in a thread of its own, for the hooks that it exports.
    Module.register(`${import.meta.url}?hooks`);
  }
  hookRequire();
}

if (!import.meta.url.endsWith("?hooks")) install();
