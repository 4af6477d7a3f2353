// The distribution of v = log F, where F has Fisher's distribution on 2a and 2b degrees of freedom. One function of
// (v, a, b) thus gives the incomplete beta function, and with b = Infinity the incomplete gamma function, and through
// them the gamma, beta, t, F, binomial and Poisson distributions. The upper tail is the lower tail at (−v, b, a).
//
// With p = a / (a + b) and q = 1 − p, the density is its value at the mode v = 0 times exp(−a·E(g) − b·E(h)), where
// E(x) = exp(x) − 1 − x, g = −log(p + q·exp(−v)) and h = −log(q + p·exp(v)). It is smooth and its logarithm is concave,
// so a few panels of Gauss's rule integrate a tail at any a and b. The derivatives by a and b are moments of the tail,
// which come from the same panels.
import { expExcess, log1mexp, softplus } from "./elementary.js";
import { LOG_SQRT_2PI, stirlingError } from "./gamma.js";

/** The logarithm of a tail's probability, and its first and second derivatives by v, a and b. */
export type Tail = Readonly<Record<"value" | "v" | "a" | "b" | "vv" | "va" | "vb" | "aa" | "ab" | "bb", number>>;

/** The positive nodes of the Gauss–Legendre rule of 16 points on [−1, 1], and their weights. */
const NODES = [
  0.09501250983763744, 0.2816035507792589, 0.45801677765722737, 0.6178762444026438, 0.755404408355003,
  0.8656312023878318, 0.9445750230732326, 0.9894009349916499,
];
const WEIGHTS = [
  0.1894506104550685, 0.18260341504492358, 0.16915651939500254, 0.14959598881657674, 0.12462897125553388,
  0.09515851168249279, 0.062253523938647894, 0.027152459411754096,
];

/** The rule is exact to rounding on a panel over which the log-density falls this far, or that spans this many deviations. */
const FALL_PER_PANEL = 14;
const DEVIATIONS_PER_PANEL = 4;
/** The widest panel where the density turns from one straight flank to the other. Panels widen away from that place. */
const WIDTH_AT_TURN = 2;
/** The share of the integral that may be left out. */
const NEGLIGIBLE = 1e-18;
/** A tail with more probability than 0.9 is computed from the other one, so that its logarithm keeps its digits. */
const NEARLY_ALL = -0.1;

function flat(value: number, slope = 0): Tail {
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

/** The derivative of the log-density where the shifts are g and h. */
function slopeAt(g: number, h: number, a: number, b: number): number {
  return a < b ? -a * Math.expm1(g) : b * Math.expm1(h);
}

/** How far to the left one panel may reach, from a point where the density has fallen by `fall` from its largest value. */
function panelWidth(slope: number, logA: number, logB: number, fall: number): number {
  const logCurvature = Math.min(logA, logB);
  const fromTurn = Math.max(0, Math.min(-logCurvature, Math.abs(logA - logB)));
  return Math.min(
    (FALL_PER_PANEL + fall) / Math.abs(slope),
    DEVIATIONS_PER_PANEL * Math.exp(-0.5 * logCurvature),
    WIDTH_AT_TURN + 0.5 * fromTurn,
  );
}

/**
 * Integrates the density up to v. Everything is measured from the highest point of the tail, so that nothing cancels
 * far out: seen from there, the density has the same form, with the shapes `localA` and `localB` and a slope.
 */
function integrate(v: number, a: number, b: number): Tail {
  const top = Math.min(v, 0);
  const [g0, h0] = [shift(top, a, b), shift(-top, b, a)];
  const fallAtTop = times(a, expExcess(g0)) + times(b, expExcess(h0));
  if (fallAtTop === Infinity) return flat(-Infinity);
  const [expG, expH, expm1G, expm1H] = [Math.exp(g0), Math.exp(h0), Math.expm1(g0), Math.expm1(h0)];
  const [localA, localB] = [a * expG, b * expH];
  const slope = slopeAt(g0, h0, a, b);

  // `probe` sets these for the point t from the top. The scores are derivatives of the log-density, less those at the top.
  let [g, h, fall, scoreV, scoreA, scoreB, bendA, bendB] = [0, 0, 0, 0, 0, 0, 0, 0];
  const probe = (t: number) => {
    g = shift(t, localA, localB);
    h = shift(-t, localB, localA);
    const excessG = expExcess(g);
    const excessH = expExcess(h);
    const riseG = g < -1 ? Math.expm1(g) : excessG + g;
    const riseH = h < -1 ? Math.expm1(h) : excessH + h;
    fall = times(localA, excessG) + times(localB, excessH) - slope * t;
    scoreV = localA < localB ? -localA * riseG : localB * riseH;
    scoreA = -(expG * excessG + expm1G * g);
    scoreB = -(expH * excessH + expm1H * h);
    bendA = expm1G + expG * riseG;
    bendB = expm1H + expH * riseH;
  };

  const n = a + b;
  let [mass, sumV, sumA, sumB, sumAA, sumAB, sumBB] = [0, 0, 0, 0, 0, 0, 0];
  for (let end = v - top; ; ) {
    probe(end);
    const steepness = slope + scoreV;
    // What lies left of a point is at most the density there over the slope, since the log-density is concave.
    if (!(Math.exp(-fall) >= NEGLIGIBLE * steepness * mass)) break;
    const half = panelWidth(steepness, Math.log(a) + g0 + g, Math.log(b) + h0 + h, fall) / 2;
    for (let k = 0; k < 2 * NODES.length; k++) {
      probe(end - half + (k % 2 === 0 ? half : -half) * NODES[k >> 1]);
      const weight = half * WEIGHTS[k >> 1] * Math.exp(-fall);
      mass += weight;
      sumV += weight * scoreV;
      sumA += weight * scoreA;
      sumB += weight * scoreB;
      sumAA += weight * (scoreA * scoreA + (bendA * bendA) / n);
      sumAB += weight * (scoreA * scoreB + (bendA * bendB) / n);
      sumBB += weight * (scoreB * scoreB + (bendB * bendB) / n);
    }
    end -= 2 * half;
  }

  probe(v - top);
  const hazard = Math.exp(-fall) / mass;
  const [meanA, meanB] = [sumA / mass, sumB / mass];
  return {
    value: peak(a, b) - fallAtTop + Math.log(mass),
    v: hazard,
    a: peakSlope(a) - peakSlope(n) - expExcess(g0) + meanA,
    b: peakSlope(b) - peakSlope(n) - expExcess(h0) + meanB,
    vv: hazard * (scoreV - sumV / mass),
    va: hazard * (scoreA - meanA),
    vb: hazard * (scoreB - meanB),
    aa: peakCurvature(a) - peakCurvature(n) + sumAA / mass - meanA * meanA,
    ab: -peakCurvature(n) + sumAB / mass - meanA * meanB,
    bb: peakCurvature(b) - peakCurvature(n) + sumBB / mass - meanB * meanB,
  };
}

/** The log-density at the mode. It is c(a) + c(b) − c(a + b), where c(x) = x·log x − x − lgamma(x). */
function peak(a: number, b: number): number {
  const errors = stirlingError(a + b, 0) - stirlingError(a, 0) - stirlingError(b, 0);
  return errors - 0.5 * Math.log(1 / a + 1 / b) - LOG_SQRT_2PI;
}

function peakSlope(shape: number): number {
  return 0.5 / shape - stirlingError(shape, 1);
}

function peakCurvature(shape: number): number {
  return -0.5 / (shape * shape) - stirlingError(shape, 2);
}

/** The lower tail, from the upper tail as `integrate(-v, b, a)` gives it. */
function complement(upper: Tail): Tail {
  const first = -1 / Math.expm1(-upper.value);
  if (first === 0) return flat(0);
  const second = first * (1 - first);
  return {
    value: log1mexp(upper.value),
    v: -first * upper.v,
    a: first * upper.b,
    b: first * upper.a,
    vv: first * upper.vv + second * upper.v * upper.v,
    va: -(first * upper.vb + second * upper.v * upper.b),
    vb: -(first * upper.va + second * upper.v * upper.a),
    aa: first * upper.bb + second * upper.b * upper.b,
    ab: first * upper.ab + second * upper.a * upper.b,
    bb: first * upper.aa + second * upper.a * upper.a,
  };
}

/** The lower tail at v. An infinite v decides the probability, even if a shape is 0. */
export function fisherTail(v: number, a: number, b: number): Tail {
  if (!(a >= 0 && b >= 0) || Number.isNaN(v)) return flat(NaN, NaN);
  if (!Number.isFinite(v)) return flat(Math.min(v, 0));
  if (!(Math.min(a, b) > 0 && Math.min(a, b) < Infinity)) return flat(NaN, NaN);
  const outer = v <= 0 ? integrate(v, a, b) : integrate(-v, b, a);
  if (outer.value < NEARLY_ALL) return v <= 0 ? outer : complement(outer);
  return v <= 0 ? complement(integrate(-v, b, a)) : integrate(v, a, b);
}

/** The v at which the logarithm of the lower tail is `logP`. */
export function fisherQuantile(logP: number, a: number, b: number): number {
  if (logP > -Math.LN2) return -fisherQuantile(log1mexp(logP), b, a);
  const atMode = fisherTail(0, a, b).value;
  if (Number.isNaN(atMode + logP)) return NaN;
  if (logP === -Infinity) return logP;
  if (a === b && logP === -Math.LN2) return 0;
  // The logarithm of the tail is concave, so from a point on the left Newton's steps rise to the root and never pass it.
  let v = atMode < logP ? 0 : -Math.min(1, Math.sqrt(1 / a + 1 / b));
  let tail = fisherTail(v, a, b);
  for (; tail.value > logP; tail = fisherTail(v, a, b)) v *= 2;
  for (; tail.value < logP && v > -Infinity; tail = fisherTail(v, a, b)) {
    const next = tail.value === -Infinity ? v + 1 : v + (logP - tail.value) / tail.v;
    if (!(next > v)) break;
    v = next;
  }
  return v;
}
