export type * from "./linalg.js";
export type * from "./objective.js";
