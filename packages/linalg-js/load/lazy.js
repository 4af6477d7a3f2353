// Importing ml-matrix makes Node scan its CommonJS source for exports, which takes longer than Node's own start-up.
// `require` skips the scan, and can wait until the backend is used.
import { createRequire } from "node:module";

let library;

export function mlMatrix() {
  library ??= createRequire(import.meta.url)("ml-matrix");
  return library;
}
