export type { ArcControl, SubpackageControls } from "./control.js";
export type { Reals } from "./exchange.js";
export type { ArcInform, ArcTime } from "./inform.js";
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
