// Preconditioners made from the model's entries. Each is positive definite, whatever the model is.
import { checkOptions, done, is, maxNorm, type Preconditioner, type Subproblem, scaled } from "@arcopt/core";
import { type Dropping, IncompleteFactor } from "./incomplete.js";
import { Assembler, type SparseMatrix } from "./matrix.js";

/** The absolute values, with zeros and what is lost in rounding raised to a size that can be divided by. */
function positive(sizes: Float64Array): Float64Array {
  const largest = maxNorm(sizes) || 1;
  return sizes.map((size) => (size === 0 ? 1e-5 * largest : Math.max(Math.abs(size), Number.EPSILON * largest)));
}

/** The diagonal matrix whose positive entries `sizesOf` gives. */
function diagonal(sizesOf: (subproblem: Subproblem, assembler: Assembler) => Float64Array): Preconditioner {
  return {
    name: "diagonal",
    start() {
      const assembler = new Assembler("diagonalPreconditioner()");
      return {
        prepare(subproblem) {
          const sizes = sizesOf(subproblem, assembler);
          return done((r, out) => {
            for (let i = 0; i < sizes.length; i++) out[i] = r[i] / sizes[i];
            return done(undefined);
          });
        },
      };
    },
  };
}

/** The absolute values of the model's diagonal. */
export function diagonalPreconditioner(): Preconditioner {
  return diagonal((subproblem, assembler) =>
    positive(subproblem.model.diagonal?.() ?? assembler.matrixOf(subproblem).diagonal()),
  );
}

/** The sum of the absolute values in each row. */
function rowSizes(matrix: SparseMatrix): Float64Array {
  const entries = matrix.diagonal();
  return positive(matrix.offDiagonalSums().map((sum, i) => sum + Math.abs(entries[i])));
}

/**
 * The sizes of the rows, with a geometric mean of 1. Unlike the diagonal, they stay away from zero in an indefinite
 * matrix, and they measure steps on about the scale of the ordinary norm.
 */
export function balancedDiagonal(): Preconditioner {
  return diagonal((subproblem, assembler) => {
    const sizes = rowSizes(assembler.matrixOf(subproblem));
    const logarithm = sizes.reduce((sum, size) => sum + Math.log(size), 0) / sizes.length;
    return scaled(Math.exp(-logarithm), sizes, sizes);
  });
}

function factored(name: string, owner: string, dropping: Dropping): Preconditioner {
  return {
    name,
    start() {
      const assembler = new Assembler(`${owner}()`);
      return {
        prepare(subproblem) {
          const matrix = assembler.matrixOf(subproblem);
          const factor = new IncompleteFactor(matrix, rowSizes(matrix), dropping);
          return done((r, out) => done(factor.solve(r, out)));
        },
      };
    },
  };
}

export interface BandOptions {
  /** The diagonals kept on each side of the main one. Default 5. */
  semiBandwidth?: number;
}

/** The Cholesky factor of a band of the model, shifted if that is not positive definite. */
export function bandPreconditioner(options: BandOptions = {}): Preconditioner {
  const { semiBandwidth = 5 } = checkOptions("bandPreconditioner", options, { semiBandwidth: is.count });
  return factored("band", "bandPreconditioner", { reach: semiBandwidth, fill: semiBandwidth });
}

export interface IncompleteCholeskyOptions {
  /** How many more entries each column of the factor may have than that of the model. Default 10. */
  fill?: number;
}

/** A Cholesky factor of the model that keeps only its largest entries, shifted until it exists. */
export function incompleteCholesky(options: IncompleteCholeskyOptions = {}): Preconditioner {
  const { fill = 10 } = checkOptions("incompleteCholesky", options, { fill: is.count });
  return factored("incomplete Cholesky", "incompleteCholesky", { reach: Infinity, fill });
}
