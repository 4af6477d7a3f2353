// Steps that are measured by √(sᵀMs), where M is a band of the model that is made positive definite.
import {
  checkOptions,
  done,
  FactoredSolver,
  is,
  type Preconditioner,
  type Prepared,
  type Run,
  type ShiftedSystem,
  type Subsolver,
} from "@arcopt/core";
import { Cholesky } from "../cholesky.js";
import { sparseCholesky } from "../exact.js";
import { Assembler, type SparseMatrix } from "../matrix.js";
import { analyse } from "../symbolic.js";
import { type Band, BandFactor, MAX_ENTRIES } from "./band-factor.js";

export interface ModifiedCholeskyOptions {
  /** The diagonals that are kept on each side of the main one. By default all are. */
  semiBandwidth?: number;
  /** Whether to reorder the variables first, so that the entries lie near the diagonal. Default `true`. */
  reorder?: boolean;
}

/** The relative error allowed in a step's length. */
const TOLERANCE = 1e-10;

function readBand(owner: string, options: ModifiedCholeskyOptions): Band {
  checkOptions(owner, options, { semiBandwidth: is.count, reorder: is.boolean });
  const { semiBandwidth = Infinity, reorder = true } = options;
  return { semiBandwidth, reorder };
}

/** Gives the factor of each matrix in turn. The order of the variables is found once for each pattern. */
function factorizer(band: Band): (matrix: SparseMatrix) => BandFactor {
  let factor: BandFactor | undefined;
  return (matrix) => {
    if (factor?.triangle !== matrix.triangle) factor = new BandFactor(matrix.triangle, band);
    factor.factorize(matrix);
    return factor;
  };
}

/** Preconditions Lanczos with the model, or with a band of it, whose diagonal is raised until it is positive definite. */
export function modifiedCholesky(options: ModifiedCholeskyOptions = {}): Preconditioner {
  const band = readBand("modifiedCholesky", options);
  return {
    name: "modified Cholesky",
    start({ n }) {
      const assembler = new Assembler("modifiedCholesky()");
      const factorOf = factorizer(band);
      const room = new Float64Array(n);
      return {
        prepare(subproblem) {
          const factor = factorOf(assembler.matrixOf(subproblem));
          const half = room.subarray(0, subproblem.model.n);
          return done((r, out) => done(void factor.divideTransposed(factor.divide(r, half), out)));
        },
      };
    },
  };
}

/** Factorizes `B + λM` for the matrices of one run. `M` has the pattern of `B`, so one analysis serves every `λ`. */
class Pencil {
  #last?: { band: BandFactor; cholesky: Cholesky; values: Float64Array; room: Float64Array };

  constructor(private readonly run: Run) {}

  #workspace(band: BandFactor) {
    if (this.#last?.band === band) return this.#last;
    const { triangle } = band;
    const structure = analyse(triangle, MAX_ENTRIES);
    if (!structure) throw new RangeError(`The factor has over ${MAX_ENTRIES} entries. Use lanczos() instead.`);
    this.run.diagnostics.counters.sparseFactorEntries = structure.size;
    const cholesky = new Cholesky(triangle, structure);
    this.#last = { band, cholesky, values: band.values.slice(), room: new Float64Array(triangle.n) };
    return this.#last;
  }

  /** `L⁻¹BL⁻ᵀ`, which is the model in the variables `Lᵀs`. There the norm is the ordinary one. */
  system(matrix: SparseMatrix, band: BandFactor): ShiftedSystem {
    const { triangle, n } = matrix;
    const { cholesky, values, room } = this.#workspace(band);
    const factor: ShiftedSystem["factor"] = (shift) => {
      this.run.count("sparseFactorizations");
      for (let k = 0; k < values.length; k++) values[k] = matrix.values[k] + shift * band.values[k];
      const solve = cholesky.factor(triangle, values, 0);
      return solve && ((b) => band.multiplyTransposed(solve(band.multiply(b, room)), new Float64Array(n)));
    };
    // The entries are not known, but the solver needs them only for two bounds on the least eigenvalue. The curvature
    // along each axis gives the upper one, and a shift at which the factor exists gives the lower one.
    const diagonal = matrix.diagonal().map((entry, i) => entry / band.values[triangle.starts[i + 1] - 1]);
    let safe = 2;
    while (safe < Infinity && !factor(safe)) safe *= safe;
    return { diagonal, offDiagonalSums: () => diagonal.map((entry) => safe + Math.abs(entry)), factor };
  }
}

/** As `sparseCholesky`, but steps are measured in the norm of `modifiedCholesky` with the same options. */
export function modifiedCholeskySubsolver(options: ModifiedCholeskyOptions = {}): Subsolver {
  const band = readBand("modifiedCholeskySubsolver", options);
  const euclidean = sparseCholesky();
  return {
    name: "modified Cholesky",
    start(run) {
      const assembler = new Assembler("modifiedCholeskySubsolver()");
      const factorOf = factorizer(band);
      const pencil = new Pencil(run);
      const plain = run.use(euclidean);
      return {
        prepare(subproblem): Prepared {
          const matrix = assembler.matrixOf(subproblem);
          const vector = (): Float64Array => new Float64Array(matrix.n);
          let factor: BandFactor | undefined;
          let solver: FactoredSolver | undefined;
          // The model's own eigenvalues have nothing to do with the norm.
          const spectral = (): Prepared => plain.prepare(subproblem);
          return {
            solve(regularizer, tolerance) {
              factor ??= factorOf(matrix);
              solver ??= new FactoredSolver(
                pencil.system(matrix, factor),
                factor.divide(subproblem.gradient, vector()),
                TOLERANCE,
              );
              const found = solver.minimize(regularizer, tolerance);
              return done(found && { ...found, step: factor.divideTransposed(found.step, vector()) });
            },
            lowest: () => spectral().lowest(),
            definite: (shift) => spectral().definite?.(shift) ?? false,
          };
        },
      };
    },
  };
}
