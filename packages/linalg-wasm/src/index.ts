export { wasmBackend } from "./backend.js";
export { wasmAvailable } from "./kernels.js";
