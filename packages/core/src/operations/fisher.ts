// The distribution of v = log F, where F has Fisher's distribution on 2a and 2b degrees of freedom. One function of
// (v, a, b) thus gives the incomplete beta function, and with b = Infinity the incomplete gamma function, and through
// them the gamma, beta, t, F, binomial and Poisson distributions. The upper tail is the lower tail at (−v, b, a).
import { log1mexp } from "./elementary.js";
import { flat, type Tail } from "./fisher-density.js";
import { byFraction } from "./fisher-fraction.js";
import { integrate } from "./fisher-integral.js";

/** A tail with more probability than 0.9 is computed from the other one, so that its logarithm keeps its digits. */
const NEARLY_ALL = -0.1;

/** A tail is about 1 / shape long, which must not overflow. */
const MIN_SHAPE = 1e-300;

/** On the steepest flank a step of Newton's method gains a factor e, and the doubles span about 1,400 of those. */
const MAX_STEPS = 2000;

/** Enough for a few tails in each row of the block that a formula evaluates at once. */
const MAX_RECENT = 4096;
const recent = new Map<number, { v: number; a: number; b: number; tail: Tail }>();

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

/** `outerTail` computes a tail that does not reach the mode. An infinite v decides the probability, even if a shape is 0. */
function tailBy(outerTail: typeof integrate, v: number, a: number, b: number): Tail {
  if (!(a >= 0 && b >= 0) || Number.isNaN(v)) return flat(NaN, NaN);
  if (!Number.isFinite(v)) return flat(Math.min(v, 0));
  if (!(Math.min(a, b) >= MIN_SHAPE && Math.min(a, b) < Infinity)) return flat(NaN, NaN);
  const outer = v <= 0 ? outerTail(v, a, b) : outerTail(-v, b, a);
  if (outer.value < NEARLY_ALL) return v <= 0 ? outer : complement(outer);
  return v <= 0 ? complement(integrate(-v, b, a)) : integrate(v, a, b);
}

function quickest(v: number, a: number, b: number): Tail {
  return byFraction(v, a, b) ?? integrate(v, a, b);
}

/** The lower tail at v, with its derivatives by v alone. */
export function fisherTail(v: number, a: number, b: number): Tail {
  return tailBy(quickest, v, a, b);
}

/** The lower tail at v, with all its derivatives. These are asked for one by one, so recent results are kept. */
export function wholeFisherTail(v: number, a: number, b: number): Tail {
  const key = v + Math.min(a, b) + 1 / Math.max(a, b);
  const known = recent.get(key);
  if (known?.v === v && known.a === a && known.b === b) return known.tail;
  if (recent.size >= MAX_RECENT) recent.clear();
  const tail = tailBy(integrate, v, a, b);
  recent.set(key, { v, a, b, tail });
  return tail;
}

/** The v at which the logarithm of the lower tail is `logP`. */
export function fisherQuantile(logP: number, a: number, b: number): number {
  if (logP > -Math.LN2) return -fisherQuantile(log1mexp(logP), b, a);
  const atMode = fisherTail(0, a, b).value;
  if (Number.isNaN(atMode + logP)) return NaN;
  if (logP === -Infinity) return logP;
  if (a === b && logP === -Math.LN2) return 0;
  // The logarithm of the tail is concave, so from a point on the left Newton's steps rise to the root and never pass it.
  let v = atMode < logP ? 0 : -1 / a - Math.min(1, Math.sqrt(1 / a + 1 / b));
  let tail = fisherTail(v, a, b);
  for (; tail.value > logP; tail = fisherTail(v, a, b)) v *= 2;
  for (let step = 0; step < MAX_STEPS && v > -Infinity; step++) {
    // A point so far to the left that even the logarithm overflows is moved back a little.
    const next = tail.value === -Infinity ? 0.99 * v : v + (logP - tail.value) / tail.v;
    if (!(next > v)) return Number.isNaN(next) ? NaN : v;
    v = next;
    tail = fisherTail(v, a, b);
  }
  return v === -Infinity ? v : NaN;
}
