// Fisher's tail by quadrature. The density is smooth and its logarithm is concave, so a few panels of Gauss's rule
// integrate it at any shapes. The derivatives by the shapes are moments of the tail, which come from the same panels.
import { expExcess } from "./elementary.js";
import { flat, peak, peakCurvature, peakSlope, type Tail, View } from "./fisher-density.js";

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

/** The integrals up to `end` of the density, and of its products with the scores and the second derivatives. */
function moments(view: View, end: number, a: number, b: number) {
  const n = a + b;
  const sums = { mass: 0, v: 0, a: 0, b: 0, aa: 0, ab: 0, bb: 0 };
  for (view.probe(end); ; view.probe(end)) {
    const slope = view.slope + view.scoreV;
    // What lies left of a point is at most the density there over the slope, since the log-density is concave.
    if (!(Math.exp(-view.fall) >= NEGLIGIBLE * slope * sums.mass)) return sums;
    const half = panelWidth(slope, Math.log(a) + view.g0 + view.g, Math.log(b) + view.h0 + view.h, view.fall) / 2;
    for (let k = 0; k < 2 * NODES.length; k++) {
      view.probe(end - half + (k % 2 === 0 ? half : -half) * NODES[k >> 1]);
      const { scoreA, scoreB, bendA, bendB } = view;
      const weight = half * WEIGHTS[k >> 1] * Math.exp(-view.fall);
      sums.mass += weight;
      sums.v += weight * view.scoreV;
      sums.a += weight * scoreA;
      sums.b += weight * scoreB;
      sums.aa += weight * (scoreA * scoreA + (bendA * bendA) / n);
      sums.ab += weight * (scoreA * scoreB + (bendA * bendB) / n);
      sums.bb += weight * (scoreB * scoreB + (bendB * bendB) / n);
    }
    end -= 2 * half;
  }
}

/** The lower tail at v. */
export function integrate(v: number, a: number, b: number): Tail {
  const top = Math.min(v, 0);
  const view = new View(top, a, b);
  if (view.depth === Infinity) return flat(-Infinity);
  const sums = moments(view, v - top, a, b);
  const { mass } = sums;
  view.probe(v - top);
  const hazard = Math.exp(-view.fall) / mass;
  const [n, meanA, meanB] = [a + b, sums.a / mass, sums.b / mass];
  return {
    value: peak(a, b) - view.depth + Math.log(mass),
    v: hazard,
    a: peakSlope(a) - peakSlope(n) - expExcess(view.g0) + meanA,
    b: peakSlope(b) - peakSlope(n) - expExcess(view.h0) + meanB,
    vv: hazard * (view.scoreV - sums.v / mass),
    va: hazard * (view.scoreA - meanA),
    vb: hazard * (view.scoreB - meanB),
    aa: peakCurvature(a) - peakCurvature(n) + sums.aa / mass - meanA * meanA,
    ab: -peakCurvature(n) + sums.ab / mass - meanA * meanB,
    bb: peakCurvature(b) - peakCurvature(n) + sums.bb / mass - meanB * meanB,
  };
}
