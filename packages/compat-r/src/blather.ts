// The path of R's `trust`.
import { dot, type IterationRecord, maxNorm, norm, type Observer, type Run, type Subproblem } from "@arcopt/core";

/** One entry per iteration in each member. */
export interface Blather {
  /** The point that the iteration starts from. */
  argpath: number[][];
  /** The point that it tries. */
  argtry: number[][];
  /** `Newton` inside the region; `hard-` if the gradient has no part along the least curvature. */
  steptype: ("Newton" | "easy-easy" | "hard-easy" | "hard-hard")[];
  accept: boolean[];
  /** The radius that it starts with. */
  r: number[];
  rho: number[];
  valpath: number[];
  valtry: number[];
  /** The change in the value that the quadratic model predicts. */
  preddiff: number[];
  /** In the norm of `parscale`. */
  stepnorm: number[];
}

/** Whether the gradient is orthogonal, to rounding, to every eigenvector of the least eigenvalue. */
function isHard({ linalg, n }: Run, { gradient, model }: Subproblem): boolean {
  const { values, vectors } = linalg.eig(model.dense as Float64Array, n);
  const [least, none] = [values[0] + n * Number.EPSILON * maxNorm(values), n * Number.EPSILON * norm(gradient)];
  return values.every(
    (value, k) => value > least || Math.abs(dot(vectors.subarray(k * n, k * n + n), gradient)) <= none,
  );
}

function stepType({ kind, lambda, hardCase }: IterationRecord, hard: boolean): Blather["steptype"][number] {
  if (kind !== "trust-region" || (hard && hardCase)) return "hard-hard";
  return lambda === 0 ? "Newton" : hard ? "hard-easy" : "easy-easy";
}

/** An observer, and the path that it fills. `look` gives the radius and the scaled subproblem at the current point. */
export function blatherer(look: (run: Run) => { radius: number; subproblem: Subproblem }): [Observer, Blather] {
  const path: Blather = {
    argpath: [],
    argtry: [],
    steptype: [],
    accept: [],
    r: [],
    rho: [],
    valpath: [],
    valtry: [],
    preddiff: [],
    stepnorm: [],
  };
  let before: { x: number[]; f: number; radius: number; hard: boolean } | undefined;
  const observer: Observer = (record, run) => {
    const { accepted } = record;
    if (before) {
      path.argpath.push([...before.x]);
      path.argtry.push(Array.from((accepted ? run.point : run.trial).x));
      path.steptype.push(stepType(record, before.hard));
      path.accept.push(accepted);
      path.r.push(before.radius);
      path.rho.push(record.rho);
      path.valpath.push(before.f);
      path.valtry.push(record.trialF);
      path.preddiff.push(-run.sign * record.predictedReduction);
      path.stepnorm.push(record.stepNorm);
    }
    const { radius, subproblem } = look(run);
    before = {
      x: Array.from(run.point.x),
      f: record.f,
      radius,
      hard: before && !accepted ? before.hard : isHard(run, subproblem),
    };
  };
  return [observer, path];
}
