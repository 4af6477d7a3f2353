export { type ConformanceCheck, conformanceChecks } from "./conformance.js";
