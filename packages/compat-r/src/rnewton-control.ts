import { is } from "@arcopt/core";
import { checkOrder, growth, limit, readControls, share, type Table, weight } from "./values.js";

/** The `control` list of R's `rnewton`, with its names and defaults. */
export interface RnewtonControl {
  /** Default 1000. */
  maxit?: number;
  /** The steps that a limited-memory method remembers. Default 5. */
  m?: number;
  /** The factor by which μ shrinks. Default 0.5. */
  sigma1?: number;
  /** The factor by which μ grows. Default 4. */
  sigma2?: number;
  /** A step is accepted above this ρ. Default 0.001. */
  c1?: number;
  /** μ shrinks above this ρ. Default 0.9. */
  c2?: number;
  /** A step is rejected if its predicted reduction is below `pmin·‖g‖‖s‖`. Default 0.001. */
  pmin?: number;
  /** On the largest absolute component of the gradient. Default 1e-8. */
  "tol.g"?: number;
  /** A limited-memory model starts from `γI`, and γ is at most 1 over this. Default 1e-5. */
  "tol.gamma"?: number;
  /** On the reduction of `fn`. Default 1e-8. */
  "tol.obj"?: number;
  /** On the squared length of the step. Default 1e-14. */
  "tol.step"?: number;
  /** The least μ. Default 1e-4. */
  "tol.mu"?: number;
  /** The run ends when μ reaches this. Default 1e15. */
  "tol.mu2"?: number;
  /** An update of less curvature than this is skipped. Default 1e-8. */
  "tol.c"?: number;
  /** With `verbose`, every so many iterations are printed. Default 10. */
  "report.iter"?: number;
  /** Whether the model learns from rejected steps too, for a gradient each. Default `false`. */
  "grad.reject"?: boolean;
  /** The run ends after more rejections in a row than this. Default 50. */
  "max.reject"?: number;
  /** The first μ. Default 5. */
  mu0?: number;
}

const table: Table<RnewtonControl> = {
  maxit: [1000, is.count],
  m: [5, is.positiveCount],
  sigma1: [0.5, share],
  sigma2: [4, growth],
  c1: [0.001, share],
  c2: [0.9, share],
  pmin: [0.001, is.nonNegative],
  "tol.g": [1e-8, is.nonNegative],
  "tol.gamma": [1e-5, is.nonNegative],
  "tol.obj": [1e-8, is.nonNegative],
  "tol.step": [1e-14, is.nonNegative],
  "tol.mu": [1e-4, weight],
  "tol.mu2": [1e15, limit],
  "tol.c": [1e-8, is.nonNegative],
  "report.iter": [10, is.positiveCount],
  "grad.reject": [false, is.boolean],
  "max.reject": [50, is.count],
  mu0: [5, weight],
};

export function readRnewtonControl(given: RnewtonControl = {}): Required<RnewtonControl> {
  const owner = "rnewton's control";
  const controls = readControls(owner, given, table);
  checkOrder(owner, controls, "c1", "c2");
  checkOrder(owner, controls, "tol.mu", "tol.mu2");
  return controls;
}
