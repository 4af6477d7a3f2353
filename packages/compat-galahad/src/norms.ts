// The subsolver that GALAHAD's controls `norm` and `subproblem_direct` stand for.
import { lanczos, type Preconditioner, type Subsolver } from "@arcopt/core";
import { limitedMemoryPreconditioner, lowRankSubsolver } from "@arcopt/qn";
import {
  absoluteValueSubsolver,
  bandPreconditioner,
  diagonalPreconditioner,
  incompleteCholesky,
  modifiedCholesky,
  modifiedCholeskySubsolver,
  sparseCholesky,
} from "@arcopt/sparse";
import type { OwnControls } from "./control.js";

/** The values of `norm`, from −3 to 10. Those that GALAHAD reserves but has not built stand for their nearest kin. */
const NORMS = [
  "user",
  "limited memory",
  "identity",
  "diagonal",
  "diagonal",
  "band",
  "reordered band",
  "whole",
  "whole",
  "Lin–Moré",
  "MI28",
  "Lin–Moré",
  "band",
  "absolute value",
] as const;

/** The Lanczos vectors that are stored under `space_critical`. */
const FEW_VECTORS = 10;
/** Beyond this many variables an eigendecomposition is too dear. On a convex model, the whole matrix gives the same norm. */
const MOST_DECOMPOSED = 500;

export interface Method {
  readonly norm: (typeof NORMS)[number];
  readonly direct: boolean;
}

/** What the controls come to, given whether the Hessian comes as values (`matrix`) or as products. */
export function methodOf(control: OwnControls, matrix: boolean): Method {
  const exact = control.model === 2;
  const norm = NORMS[control.norm + 3];
  const direct = control.subproblem_direct && (matrix || !exact);
  // As in GALAHAD: the direct method needs the norm as a matrix, and these are made from the Hessian's values.
  if (control.norm < 0 ? direct : !(matrix && exact)) return { norm: "identity", direct };
  return { norm, direct: direct || norm === "absolute value" };
}

/** The user's norm needs no part, since Lanczos asks for `precondition` by itself. */
function preconditionerOf({ norm }: Method, control: OwnControls): Preconditioner | undefined {
  const semiBandwidth = Math.max(0, control.semi_bandwidth);
  switch (norm) {
    case "limited memory":
      return limitedMemoryPreconditioner({ memory: Math.max(1, control.lbfgs_vectors) });
    case "diagonal":
      return diagonalPreconditioner();
    case "band":
      return bandPreconditioner({ semiBandwidth });
    case "reordered band":
      return modifiedCholesky({ semiBandwidth });
    case "whole":
      return modifiedCholesky();
    case "Lin–Moré":
      return incompleteCholesky({ fill: Math.max(0, control.icfs_vectors) });
    case "MI28":
      return incompleteCholesky({ fill: Math.max(0, control.mi28_lsize) });
  }
}

function directSubsolver({ norm }: Method, control: OwnControls, n: number): Subsolver {
  const semiBandwidth = Math.max(0, control.semi_bandwidth);
  if (norm === "identity") return control.model >= 4 ? lowRankSubsolver() : sparseCholesky();
  if (norm === "diagonal") return modifiedCholeskySubsolver({ semiBandwidth: 0, reorder: false });
  if (norm === "band") return modifiedCholeskySubsolver({ semiBandwidth, reorder: false });
  if (norm === "reordered band") return modifiedCholeskySubsolver({ semiBandwidth });
  if (norm === "absolute value" && n <= MOST_DECOMPOSED) return absoluteValueSubsolver();
  // The whole matrix is factorized anyway, so an incomplete factor would save nothing.
  return modifiedCholeskySubsolver();
}

export function subsolverOf(method: Method, control: OwnControls, n: number): Subsolver {
  if (method.direct) return directSubsolver(method, control, n);
  const memory = control.space_critical ? FEW_VECTORS : undefined;
  return lanczos({ preconditioner: preconditionerOf(method, control), memory });
}
