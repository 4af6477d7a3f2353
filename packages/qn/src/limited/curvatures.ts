// Limited-memory updates. Every vector in them is a combination of the stored ones, so each update runs on the
// coefficients alone and yields the middle matrix of the compact form (Byrd, Nocedal and Schnabel, 1994).
import { addScaled, type Curvature, checkOptions, done, dot, is, type Rule } from "@arcopt/core";
import { project } from "./columns.js";
import { compactModel } from "./compact.js";
import { History, type Pair } from "./history.js";
import { lowRankSubsolver } from "./subsolver.js";

export interface LimitedMemoryOptions {
  /** How many pairs of a step and its change of the gradient are kept. Default 8. */
  memory?: number;
  /** An update is skipped if the cosine in its denominator is at most this. Default 1e-8. */
  skipTolerance?: number;
  /** Whether to learn from rejected steps too, for one gradient each. Default: only `lsr1` does. */
  learnFromRejected?: boolean;
  /** The least multiple of the identity that the updates start from. Default 0. */
  minGamma?: number;
  /** The largest such multiple. Default Infinity. */
  maxGamma?: number;
}

export const memoryRule: Rule = {
  type: "number",
  expected: "a finite whole number of at least 1",
  test: (value: number) => Number.isInteger(value) && value >= 1,
};
/** After this many skipped updates in a row, the pairs describe a region that the run has left. */
const RESTART = 3;
export const MEMORY = 8;
export const SKIP_TOLERANCE = 1e-8;

/** One update, by coefficients: of the unit step, of the gradient's change, and of the model's product with the step. */
interface Secant {
  readonly s: Float64Array;
  readonly y: Float64Array;
  readonly product: Float64Array;
  readonly skipTolerance: number;
  inner(u: Float64Array, v: Float64Array): number;
  /** Adds `u vᵀ / denominator` to the model. */
  add(u: Float64Array, v: Float64Array, denominator: number): void;
}

interface Method {
  readonly name: string;
  /** Whether the model stays positive definite, and so admits only pairs of positive curvature. */
  readonly definite: boolean;
  /** The multiple of the identity that the updates start from, given the pairs of positive curvature. */
  gamma(pairs: Pair[]): number;
  update(secant: Secant): void;
}

/** `yᵀy / sᵀy` */
const steepness = ({ ratio, cosine }: Pair): number => ratio / cosine;
const latest = (pairs: Pair[]): number => steepness(pairs[pairs.length - 1]);

const BFGS: Method = {
  name: "lbfgs",
  definite: true,
  gamma: latest,
  update({ s, y, product, inner, add }) {
    const bend = inner(s, product);
    if (!(bend > 0)) return;
    add(product, product, -bend);
    add(y, y, inner(s, y));
  },
};

const SR1: Method = {
  name: "lsr1",
  definite: false,
  // From below the Hessian's spectrum SR1 invents negative curvature, and from exactly `yᵀy / sᵀy` it is singular.
  gamma: (pairs) => 1.1 * Math.max(...pairs.map(steepness)),
  update({ s, y, product, skipTolerance, inner, add }) {
    const r = addScaled(y, -1, product, product);
    const along = inner(s, r);
    // Inner products of coefficients resolve a vector only down to the root of the rounding error.
    const size = Math.sqrt(Math.abs(inner(r, r)) + Number.EPSILON * dot(r, r));
    if (Math.abs(along) > skipTolerance * size) add(r, r, along);
  },
};

const PSB: Method = {
  name: "lpsb",
  definite: false,
  gamma: latest,
  update({ s, y, product, inner, add }) {
    const r = addScaled(y, -1, product, product);
    addScaled(r, -inner(s, r) / 2, s, r);
    add(r, s, 1);
    add(s, r, 1);
  },
};

/** `M` in `B = γI + V M Vᵀ`. The updates run on `B / γ`, which has no units. */
function middleOf(
  method: Method,
  gamma: number,
  pairs: Pair[],
  gram: Float64Array[],
  skipTolerance: number,
): Float64Array[] {
  const zeros = (): Float64Array => new Float64Array(gram.length);
  const middle = gram.map(zeros);
  const inner: Secant["inner"] = (u, v) => dot(u, project(gram, v));
  const add: Secant["add"] = (u, v, denominator) => {
    for (let i = 0; i < u.length; i++) if (u[i] !== 0) addScaled(middle[i], u[i] / denominator, v, middle[i]);
  };
  for (const [k, { ratio }] of pairs.entries()) {
    const [s, y, product] = [zeros(), zeros(), project(middle, gram[2 * k])];
    s[2 * k] = 1;
    y[2 * k + 1] = ratio / gamma;
    product[2 * k] += 1;
    method.update({ s, y, product, skipTolerance, inner, add });
  }
  for (const row of middle) for (let j = 0; j < row.length; j++) row[j] *= gamma;
  return middle;
}

function limitedMemory(method: Method, options: LimitedMemoryOptions): Curvature {
  checkOptions(method.name, options, {
    memory: memoryRule,
    skipTolerance: is.nonNegative,
    learnFromRejected: is.boolean,
    minGamma: is.nonNegative,
    maxGamma: is.nonNegative,
  });
  const { memory = MEMORY, skipTolerance = SKIP_TOLERANCE, learnFromRejected = method === SR1 } = options;
  return {
    name: method.name,
    subsolver: lowRankSubsolver(),
    start(run) {
      const history = new History(run, memory);
      const room = history.store.allocate();
      // Until a step has shown the size of the curvature, the model is linear.
      let gamma = 0;
      let skips = 0;
      return {
        model() {
          const gram = history.gram();
          const middle = middleOf(method, gamma, history.pairs, gram, skipTolerance);
          return done(compactModel({ gamma, middle, gram: () => gram }, history, room, run.scale));
        },
        *learn(from, to, { accepted }) {
          if (!accepted && !(learnFromRejected && Number.isFinite(to.f) && (yield* run.differentiateTrial())))
            return false;
          const pair = history.measure(from, to);
          if (!pair || gamma + pair.ratio === 0) return false;
          if (!method.definite || pair.cosine > skipTolerance) history.push(pair);
          else if (accepted && ++skips >= RESTART) history.clear();
          else return false;
          skips = 0;
          const convex = history.pairs.filter(({ cosine }) => cosine > skipTolerance);
          gamma = Math.max(convex.length > 0 ? method.gamma(convex) : pair.ratio || gamma / 2, options.minGamma ?? 0);
          gamma = Math.min(gamma, options.maxGamma ?? Infinity);
          return true;
        },
        refresh() {
          history.clear();
          gamma = 0;
        },
      };
    },
  };
}

/** Limited-memory BFGS. It stays positive definite, by skipping pairs of too little curvature. */
export function lbfgs(options: LimitedMemoryOptions = {}): Curvature {
  return limitedMemory(BFGS, options);
}

/** The limited-memory symmetric rank-one update, which can model negative curvature. */
export function lsr1(options: LimitedMemoryOptions = {}): Curvature {
  return limitedMemory(SR1, options);
}

/** The limited-memory Powell symmetric Broyden update, which can model negative curvature and never divides by zero. */
export function lpsb(options: LimitedMemoryOptions = {}): Curvature {
  return limitedMemory(PSB, options);
}
