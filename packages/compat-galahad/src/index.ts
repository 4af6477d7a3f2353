export type { ArcControl } from "./control.js";
export type { ArcInform, Reals } from "./exchange.js";
export {
  type ArcData,
  arc_import,
  arc_information,
  arc_initialize,
  arc_read_specfile,
  arc_reset_control,
  arc_terminate,
} from "./setup.js";
export * from "./solve.js";
export type { Indices } from "./storage.js";
