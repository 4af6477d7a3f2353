// The density of the distribution of fisher.ts. With p = a / (a + b) and q = 1 − p, it is its value at the mode v = 0
// times exp(−a·E(g) − b·E(h)). Here E(x) = exp(x) − 1 − x, and the shifts are g = −log(p + q·exp(−v)) and
// h = −log(q + p·exp(v)).
import { expExcess, softplus } from "./elementary.js";
import { LOG_SQRT_2PI, stirlingError } from "./gamma.js";

/** exp(−FAR) is below rounding beside 1. */
const FAR = 40;

/** The logarithm of a tail's probability, and its first and second derivatives by v, a and b. */
export type Tail = Readonly<Record<"value" | "v" | "a" | "b" | "vv" | "va" | "vb" | "aa" | "ab" | "bb", number>>;

/** A tail whose derivatives are all alike. */
export function flat(value: number, slope = 0): Tail {
  return { value, v: slope, a: slope, b: slope, vv: slope, va: slope, vb: slope, aa: slope, ab: slope, bb: slope };
}

/** g at the point v. The same function gives h at (−v, b, a). */
function shift(v: number, a: number, b: number): number {
  if (a / b === Infinity) return 0;
  if (b / a === Infinity) return v;
  const change = Math.expm1(-v) / (1 + a / b);
  if (change > -0.5 && change < Infinity) return -Math.log1p(change);
  return Math.log1p(b / a) - softplus(Math.log(b) - Math.log(a) - v);
}

/** A shape times a term that is zero when the shape is infinite. */
function times(shape: number, term: number): number {
  return term === 0 ? 0 : shape * term;
}

/**
 * The density as it is seen from `top`, the highest point of a tail, so that nothing cancels far out. From there it has
 * the same form, with other shapes and a slope.
 */
export class View {
  /** The shifts at the top, and the fall and the slope of the log-density there. */
  readonly g0: number;
  readonly h0: number;
  readonly depth: number;
  readonly slope: number;
  /** The shapes as they are seen from the top. */
  readonly localA: number;
  readonly localB: number;
  private readonly expG: number;
  private readonly expH: number;
  private readonly expm1G: number;
  private readonly expm1H: number;

  // `probe` sets the rest. A score is a derivative of the log-density, less its value at the top. The second
  // derivatives by the shapes are products of the bends, over a + b.
  g = 0;
  h = 0;
  fall = 0;
  scoreV = 0;
  scoreA = 0;
  scoreB = 0;
  bendA = 0;
  bendB = 0;

  constructor(top: number, a: number, b: number) {
    this.g0 = shift(top, a, b);
    this.h0 = shift(-top, b, a);
    this.depth = times(a, expExcess(this.g0)) + times(b, expExcess(this.h0));
    this.expG = Math.exp(this.g0);
    this.expH = Math.exp(this.h0);
    this.expm1G = Math.expm1(this.g0);
    this.expm1H = Math.expm1(this.h0);
    this.localA = a * this.expG;
    this.localB = b * this.expH;
    this.slope = a < b ? -a * this.expm1G : b * this.expm1H;
  }

  /** Moves to the point at the distance t from the top. */
  probe(t: number): void {
    const { localA, localB } = this;
    const g = shift(t, localA, localB);
    const h = shift(-t, localB, localA);
    const excessG = expExcess(g);
    const excessH = expExcess(h);
    this.g = g;
    this.h = h;
    this.fall = times(localA, excessG) + times(localB, excessH) - this.slope * t;
    const riseG = g < -FAR ? -1 : excessG + g;
    const riseH = h < -FAR ? -1 : excessH + h;
    this.scoreV = localA < localB ? -localA * riseG : localB * riseH;
    this.scoreA = -(this.expG * excessG + this.expm1G * g);
    this.scoreB = -(this.expH * excessH + this.expm1H * h);
    this.bendA = this.expm1G + this.expG * riseG;
    this.bendB = this.expm1H + this.expH * riseH;
  }
}

/** The log-density at the mode. It is c(a) + c(b) − c(a + b), where c(x) = x·log x − x − lgamma(x). */
export function peak(a: number, b: number): number {
  const errors = stirlingError(a + b, 0) - stirlingError(a, 0) - stirlingError(b, 0);
  return errors - 0.5 * Math.log(1 / a + 1 / b) - LOG_SQRT_2PI;
}

export function peakSlope(shape: number): number {
  return 0.5 / shape - stirlingError(shape, 1);
}

export function peakCurvature(shape: number): number {
  return -0.5 / (shape * shape) - stirlingError(shape, 2);
}
