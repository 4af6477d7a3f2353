export { type Bound, projectToBox, type TruncatedStep, truncateStep, validateBounds } from "./bounds.js";
export { type BoxOptions, box } from "./box.js";
export type { Equality } from "./equalities.js";
export { type PolyhedronOptions, polyhedron } from "./polyhedron.js";
export { keptIfQuadratic } from "./quadratic.js";
