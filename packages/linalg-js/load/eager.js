import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from "ml-matrix";

export const mlMatrix = () => ({ CholeskyDecomposition, EigenvalueDecomposition, Matrix });
