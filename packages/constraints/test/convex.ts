// Random convex problems whose solution and multipliers are built in.
import fc from "fast-check";

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));

function generator(seed: number) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) / 2 ** 31;
  };
}

/**
 * Each row is `aᵀd + bend·‖d‖²/2` with `d = x − solution`, times its unit. The objective is a bowl around the solution
 * plus the slope that the multipliers balance. The active normals are independent, so the multipliers are unique.
 */
function convexProblem(seed: number, n: number, orders: number) {
  const random = generator(seed);
  const solution = list(n, () => 3 * random());
  const active = Math.floor(Math.abs(random()) * (n + 1));
  const lower = Array(n).fill(-Infinity);
  const bounds = Array(n).fill(0);
  const rows = [];
  for (let k = 0; k < active + 3; k++) {
    const kind = k >= active ? "slack" : ["bound", "equality", "upper", "lower"][Math.floor(Math.abs(random()) * 4)];
    const pull = 0.2 + Math.abs(random());
    if (kind === "bound") {
      [lower[k], bounds[k]] = [solution[k], pull];
      continue;
    }
    const unit = 10 ** (orders * random());
    const normal = list(n, (j) => (j === k ? 1 : random() / n));
    const bend = kind === "equality" ? 0 : (kind === "lower" ? -1 : 1) * Math.max(random(), 0);
    const multiplier = { equality: random(), upper: -pull, lower: pull, slack: 0 }[kind] / unit;
    const limits = { equality: [0, 0], upper: [-Infinity, 0], lower: [0, Infinity], slack: [-Infinity, unit] }[kind];
    rows.push({ unit, normal, bend, multiplier, limits });
  }
  const slope = list(n, (j) => rows.reduce((sum, row) => sum + row.multiplier * row.unit * row.normal[j], bounds[j]));
  const weights = list(n, () => 10 ** random());
  const offset = (x) => list(n, (j) => x[j] - solution[j]);
  const diagonal = (entry) => list(n, (i) => list(n, (j) => (i === j ? entry(i) : 0)));
  return {
    solution,
    rows,
    bounds,
    lower,
    start: list(n, () => 5 * random()),
    objective: {
      f: (x) => offset(x).reduce((sum, d, j) => sum + slope[j] * d + weights[j] * (d * d + d ** 4), 0),
      gradient: (x) => offset(x).map((d, j) => slope[j] + weights[j] * (2 * d + 4 * d ** 3)),
      hessian: (x) => diagonal((j) => weights[j] * (2 + 12 * (x[j] - solution[j]) ** 2)),
    },
    constraints: {
      values: (x) =>
        rows.map(
          ({ unit, normal, bend }) =>
            unit *
            dot(
              offset(x),
              offset(x).map((d, j) => normal[j] + (bend * d) / 2),
            ),
        ),
      jacobian: (x) => rows.map(({ unit, normal, bend }) => offset(x).map((d, j) => unit * (normal[j] + bend * d))),
      hessian: (_, given) => diagonal(() => rows.reduce((sum, { unit, bend }, i) => sum + given[i] * unit * bend, 0)),
      lower: rows.map(({ limits }) => limits[0]),
      upper: rows.map(({ limits }) => limits[1]),
    },
  };
}

/** The rows' units span up to 16 orders of magnitude. */
export const convexProblems = fc
  .tuple(fc.noBias(fc.integer()), fc.integer({ min: 1, max: 14 }), fc.constantFrom(0, 8))
  .map((choices) => convexProblem(...choices));
