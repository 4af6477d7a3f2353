// The method for many variables and only a gradient.
import {
  type Control,
  type DetectorState,
  type Directive,
  type IterationRecord,
  lanczos,
  type Options,
  type Run,
  regularized,
  type Strategy,
} from "@arcopt/core";
import { lbfgs, limitedMemorySearch, secantControl } from "@arcopt/qn";
import { detectedHessian, sparseSubsolver } from "@arcopt/sparse";

/** A step below means an accepted one, since a rejection costs no gradient. */
const COURSE = {
  /** From this size, vectors leave the cache and a factor takes much memory, so the course spares both. */
  vast: 30_000,
  /** L-BFGS then keeps only so many pairs. */
  vastMemory: 4,
  /** And Newton's method first tries steps of a few products, for as long as they average `cheap` gradients. */
  fewProducts: 8,
  cheap: 5,
  /** The steps of L-BFGS before Newton's method is tried. They cost about as much as a pattern and a few Newton steps. */
  firstTurn: 12,
  /** While the gradient falls by this factor a step, on average, the turn goes on. Such a run ends within a full turn. */
  brisk: 1.4,
  fullTurn: 30,
  /** Each time that Newton's method does worse, L-BFGS gets this many times as long a turn. */
  growth: 4,
  /** Without a sparse pattern a Newton step takes many gradients, so L-BFGS first has this many steps. */
  patience: 1000,
  /** Newton's method is judged after this many steps, or after this many rejections. */
  window: 4,
  rejections: 12,
  /** A factorization takes as long as a step of L-BFGS with a cheap gradient, for so many entries a variable. */
  entriesPerGradient: 4,
  /** A step is poor if `f` falls by less than this share of the prediction, or the prediction by less than that of `f`. */
  poor: 0.5,
  /** A predicted reduction below this many times the noise in `f` is too small for a line search to confirm. */
  nearNoise: 100,
} as const;

interface Course {
  /** Newton's method with few products a step. */
  readonly frugal: Strategy;
  readonly limited: Strategy;
  /** Newton's method where the Hessian has a sparse pattern, and otherwise L-BFGS. */
  readonly sparse: Strategy;
  /** Newton's method, on products if need be. */
  readonly newton: Strategy;
}

/** Gives the turn to L-BFGS or to Newton's method, by what each has gained for its gradients. */
class Turns implements DetectorState {
  /** What has happened since the last judgement. */
  #tally = { steps: 0, poor: 0, rejections: 0 };
  /** The steps that L-BFGS may take in a turn. */
  #allowed: number = COURSE.firstTurn;
  /** The fall of `f` for each gradient, over the second half of the last turn of L-BFGS. */
  #limitedRate = 0;
  /** The range of the gradient's norm so far. */
  #steepest = 0;
  #gentlest = Infinity;
  #mark = { f: 0, gradients: 0, factorizations: 0 };

  constructor(
    private readonly run: Run,
    private readonly course: Course,
  ) {}

  observe(record: IterationRecord): Directive | undefined {
    const { strategy } = this.run;
    const { frugal, limited } = this.course;
    if (!Object.values(this.course).includes(strategy)) return;
    const { accepted, rho } = record;
    if (accepted) this.#tally.steps++;
    else this.#tally.rejections++;
    if (accepted && !(rho > COURSE.poor && rho < 1 / COURSE.poor)) this.#tally.poor++;
    if (strategy === frugal) return this.#judgeFrugal();
    return strategy === limited ? this.#judgeLimited(record) : this.#judgeNewton();
  }

  get #patternless(): boolean {
    return this.run.diagnostics.counters.sparseDifferenceGroups === 0;
  }

  /** The fall of `f` for each gradient since the last call. */
  #rate(): number {
    const last = this.#mark;
    const { point, evaluator, diagnostics } = this.run;
    const factorizations = diagnostics.counters.sparseFactorizations ?? 0;
    this.#mark = { f: point.f, gradients: evaluator.counts.gradient, factorizations };
    return (last.f - this.#mark.f) / Math.max(this.#mark.gradients - last.gradients, 1);
  }

  /** Whether the factorizations since the last judgement have cost more than its gradients and a turn of L-BFGS. */
  get #overspent(): boolean {
    const { n, evaluator, diagnostics } = this.run;
    const { sparseFactorizations = 0, sparseFactorEntries = 0 } = diagnostics.counters;
    const entries = (sparseFactorizations - this.#mark.factorizations) * sparseFactorEntries;
    const gradients = evaluator.counts.gradient - this.#mark.gradients;
    return entries > COURSE.entriesPerGradient * n * (gradients + this.#allowed);
  }

  #restart(): void {
    this.#tally = { steps: 0, poor: 0, rejections: 0 };
  }

  #judgeFrugal(): Directive | undefined {
    const { steps, rejections } = this.#tally;
    const gradients = this.run.evaluator.counts.gradient - this.#mark.gradients;
    const cheap = gradients <= COURSE.cheap * steps + COURSE.fewProducts;
    if (cheap && steps < COURSE.fullTurn && rejections < COURSE.rejections) return;
    this.#restart();
    return { reason: "a few products do not make a Newton step", strategy: this.course.sparse, refresh: true };
  }

  #judgeLimited({ accepted, predictedReduction, gradientNorm }: IterationRecord): Directive | undefined {
    const { steps } = this.#tally;
    if (accepted && steps === Math.floor(this.#allowed / 2)) this.#rate();
    // Once Newton's method has done worse, or has no pattern, rounding is no reason to try it early.
    const early = !accepted && this.#allowed === COURSE.firstTurn;
    const blind = early && Math.abs(predictedReduction) < COURSE.nearNoise * this.run.noise;
    this.#steepest = Math.max(this.#steepest, gradientNorm);
    this.#gentlest = Math.min(this.#gentlest, gradientNorm);
    const brisk = steps < COURSE.fullTurn && this.#gentlest * COURSE.brisk ** steps < this.#steepest;
    if ((steps < this.#allowed || brisk) && !blind) return;
    const rate = this.#rate();
    this.#limitedRate = blind ? 0 : rate;
    this.#restart();
    const { frugal, sparse, newton } = this.course;
    const first = this.run.n >= COURSE.vast && this.#allowed === COURSE.firstTurn && !blind ? frugal : sparse;
    const reason = blind ? "the steps of L-BFGS are lost in rounding" : "L-BFGS is slow";
    return { reason, strategy: this.#patternless ? newton : first, refresh: true };
  }

  #judgeNewton(): Directive | undefined {
    const { limited, sparse } = this.course;
    const { steps, poor, rejections } = this.#tally;
    if (this.run.strategy === sparse && this.#patternless) {
      this.#allowed = Math.max(this.#allowed, COURSE.patience);
      return { reason: "the Hessian shows no sparse pattern", strategy: limited };
    }
    // One rejection only sets the length of the step. More cost no gradients either, so they end only the early turns.
    const wasteful = rejections > steps + 1 && COURSE.growth * this.#allowed < COURSE.patience && this.#overspent;
    const stuck = wasteful || rejections === COURSE.rejections;
    if (steps < COURSE.window && !stuck) return;
    this.#restart();
    const slower = this.#rate() <= this.#limitedRate;
    if (!(slower && (2 * poor > steps || stuck))) return;
    this.#allowed = COURSE.growth * Math.max(this.#allowed, COURSE.fullTurn);
    return { reason: "Newton steps gain less for their gradients", strategy: limited };
  }
}

/** The line search where it can serve, and else the same model under a control, which works in any domain. */
function limitedMemory(n: number, control?: Control): Strategy {
  const search = limitedMemorySearch(n < COURSE.vast ? {} : { memory: COURSE.vastMemory });
  const general = regularized({ curvature: lbfgs(), control: control ?? secantControl() });
  return { ...general, name: "lbfgs", start: (run) => run.use(run.domain.separable && !control ? search : general) };
}

/** Takes the step of `newton` if its model has entries, and else that of `otherwise`. */
function whereSparse(newton: Strategy, otherwise: Strategy): Strategy {
  return {
    ...newton,
    start(run) {
      const state = run.use(newton);
      return {
        local: state.local,
        refresh: () => state.refresh?.(),
        *iterate() {
          const model = state.local && (yield* state.local.model());
          return yield* (model?.sparse ? state : run.use(otherwise)).iterate();
        },
      };
    },
  };
}

/**
 * L-BFGS, which is the cheapest on a well-conditioned problem. If that is slow, Newton's method on differences of the
 * gradient takes over, early where the Hessian turns out to be sparse and late where it does not.
 */
export function newtonThenLimitedMemory(options: Omit<Options, "linalg">, n: number): Omit<Options, "linalg"> {
  const lazy = detectedHessian({ lazy: true });
  const { control, detectors = [], verifier = { curvature: lazy } } = options;
  const few = sparseSubsolver({ fallback: lanczos({ maxVectors: COURSE.fewProducts }) });
  const frugal = { ...regularized({ curvature: lazy, subsolver: few, control }), name: "newton" };
  const limited = limitedMemory(n, control);
  const newton = { ...regularized({ curvature: detectedHessian(), control }), name: "newton" };
  const course = { frugal, limited, newton, sparse: whereSparse(newton, limited) };
  const turns = { name: "cost", start: (run: Run) => new Turns(run, course) };
  return { control: undefined, strategy: limited, detectors: [...detectors, turns], verifier };
}
