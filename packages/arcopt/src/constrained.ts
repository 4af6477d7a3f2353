export type {
  ConstrainedResult,
  Constraint,
  ConstraintLimits,
  Constraints,
  FunctionConstraint,
  LinearConstraint,
} from "@arcopt/constraints";
export { checkDerivatives } from "@arcopt/constraints";
