import { formula } from "@arcopt/formula";

/** From this many degrees of freedom on, the expansion about the normal quantile is right to 10 digits or so. */
const MANY = 1000;

/** The root of an increasing concave function, right of zero. Newton's method approaches it from the left. */
function rootOf(newtonStep: (x: number) => number): number {
  let x = 0;
  for (let step = newtonStep(x); step > 4 * Number.EPSILON * x; step = newtonStep(x)) x += step;
  return x;
}

/**
 * The t with P(|T| ≤ t) = `level` under Student's distribution. `degrees` is a whole number, or Infinity for the normal
 * distribution. Formula numbers are those of Abramowitz and Stegun.
 */
export function criticalValue(level: number, degrees: number): number {
  if (!(degrees > 0)) return NaN;
  if (degrees < MANY) return Math.sqrt(degrees) * Math.tan(rootOf((angle) => angleStep(angle, level, degrees)));
  const tails = formula("erfc(z / sqrt(2))");
  const z = rootOf((x) => (1 - level - tails.f([x])) / tails.gradient([x])[0]);
  // 26.7.5
  const s = z * z;
  const terms = [
    (s + 1) / 4,
    ((5 * s + 16) * s + 3) / 96,
    (((3 * s + 19) * s + 17) * s - 15) / 384,
    ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160,
  ];
  return z * (1 + terms.reduceRight((sum, term) => (sum + term) / degrees, 0));
}

/** With t = √ν·tan θ the density is proportional to cos^(ν−1) θ, whose integrals follow a recurrence (26.7.3–4). */
function angleStep(angle: number, level: number, degrees: number): number {
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  const odd = degrees % 2 === 1;
  let part = odd ? angle : sin;
  let whole = odd ? Math.PI / 2 : 1;
  for (let power = odd ? 2 : 3; power < degrees; power += 2) {
    part = (cos ** (power - 1) * sin + (power - 1) * part) / power;
    whole *= (power - 1) / power;
  }
  return (level * whole - part) / cos ** (degrees - 1);
}
