export { type ArcoptDiagnostics, type ArcoptOptions, type ArcoptResult, arcopt } from "./arcopt.js";
export type { ArcoptControl } from "./arcopt-control.js";
export type { ArcoptTests } from "./arcopt-stop.js";
export type { ArcoptCriteria, ArcoptTrace } from "./arcopt-trace.js";
export type { Blather } from "./blather.js";
export { type RnewtonOptions, type RnewtonResult, rnewton } from "./rnewton.js";
export type { RnewtonControl } from "./rnewton-control.js";
export { type TrustOptions, type TrustResult, type TrustValue, trust } from "./trust.js";
export type { Callback, CommonOptions } from "./values.js";
