export type { TableColumn } from "./columns.js";
export { TableError } from "./error.js";
export type { TableOptions } from "./options.js";
export { readTable } from "./read.js";
