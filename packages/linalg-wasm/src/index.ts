export { wasmBackend, wasmOr } from "./backend.js";
export { wasmAvailable } from "./kernels.js";
