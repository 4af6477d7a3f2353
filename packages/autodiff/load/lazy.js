// Every program that imports arcopt imports this package too, so the parser waits until it is needed.
import { createRequire } from "node:module";

export function parser() {
  const require = createRequire(import.meta.url);
  return { parse: require("acorn").parse, analyze: (...args) => require("eslint-scope").analyze(...args) };
}
