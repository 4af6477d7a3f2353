// Functions with many minima, from Dixon and Szegő's collection (1978), and a cluster of atoms.
import { formula } from "arcopt";

export interface Landscape {
  name: string;
  /** A formula in `x0`, `x1` and so on, which both arcopt and Python can read. */
  text: string;
  lower: number[];
  upper: number[];
  /** The published value of the lowest minimum. */
  least: number;
}

const sum = (terms: string[]): string => `(${terms.join(" + ")})`;
const cube = (n: number, low: number, high: number) => ({ lower: Array(n).fill(low), upper: Array(n).fill(high) });

function hartmann(widths: number[][], centres: number[][], least: number): Landscape {
  const n = widths[0].length;
  const well = (k: number): string =>
    sum(widths[k].map((width, i) => `${width} * (x${i} - ${centres[k][i] / 1e4})**2`));
  const text = `-${sum([1, 1.2, 3, 3.2].map((depth, k) => `${depth} * exp(-${well(k)})`))}`;
  return { name: `Hartmann ${n}`, text, ...cube(n, 0, 1), least };
}

/** Each row is the centre of a well, and then its width. */
const SHEKEL = [
  [4, 4, 4, 4, 0.1],
  [1, 1, 1, 1, 0.2],
  [8, 8, 8, 8, 0.2],
  [6, 6, 6, 6, 0.4],
  [3, 7, 3, 7, 0.4],
  [2, 9, 2, 9, 0.6],
  [5, 5, 3, 3, 0.3],
  [8, 1, 8, 1, 0.7],
  [6, 2, 6, 2, 0.5],
  [7, 3.6, 7, 3.6, 0.5],
];

function shekel(wells: number, least: number): Landscape {
  const well = (row: number[]): string => sum(row.map((value, i) => (i < 4 ? `(x${i} - ${value})**2` : `${value}`)));
  const text = `-${sum(SHEKEL.slice(0, wells).map((row) => `1 / ${well(row)}`))}`;
  return { name: `Shekel ${wells}`, text, ...cube(4, 0, 10), least };
}

export const LANDSCAPES: readonly Landscape[] = [
  {
    name: "Branin",
    text: "(x1 - 5.1 * x0**2 / (4 * pi**2) + 5 * x0 / pi - 6)**2 + 10 * (1 - 1 / (8 * pi)) * cos(x0) + 10",
    lower: [-5, 0],
    upper: [10, 15],
    least: 0.397887,
  },
  {
    name: "Six-hump camel",
    text: "(4 - 2.1 * x0**2 + x0**4 / 3) * x0**2 + x0 * x1 + (4 * x1**2 - 4) * x1**2",
    lower: [-3, -2],
    upper: [3, 2],
    least: -1.031628,
  },
  hartmann(
    [
      [3, 10, 30],
      [0.1, 10, 35],
      [3, 10, 30],
      [0.1, 10, 35],
    ],
    [
      [3689, 1170, 2673],
      [4699, 4387, 7470],
      [1091, 8732, 5547],
      [381, 5743, 8828],
    ],
    -3.86278,
  ),
  hartmann(
    [
      [10, 3, 17, 3.5, 1.7, 8],
      [0.05, 10, 17, 0.1, 8, 14],
      [3, 3.5, 1.7, 10, 17, 8],
      [17, 8, 0.05, 10, 0.1, 14],
    ],
    [
      [1312, 1696, 5569, 124, 8283, 5886],
      [2329, 4135, 8307, 3736, 1004, 9991],
      [2348, 1451, 3522, 2883, 3047, 6650],
      [4047, 8828, 8732, 5743, 1091, 381],
    ],
    -3.32237,
  ),
  shekel(5, -10.1532),
  shekel(7, -10.4029),
  shekel(10, -10.5364),
];

/** The Lennard-Jones energy of atoms at `x`, three coordinates each. With `out` it adds the gradient to that. */
function energy(x: Float64Array, out?: Float64Array): number {
  let total = 0;
  for (let a = 0; a < x.length; a += 3) {
    for (let b = 0; b < a; b += 3) {
      const squared = (x[a] - x[b]) ** 2 + (x[a + 1] - x[b + 1]) ** 2 + (x[a + 2] - x[b + 2]) ** 2;
      const sixth = 1 / (squared * squared * squared);
      total += 4 * sixth * (sixth - 1);
      for (let i = 0; out && i < 3; i++) {
        const slope = ((24 * sixth * (1 - 2 * sixth)) / squared) * (x[a + i] - x[b + i]);
        out[a + i] += slope;
        out[b + i] -= slope;
      }
    }
  }
  return total;
}

/** Thirteen atoms, whose lowest arrangement is an icosahedron (Hoare and Pal, 1971). */
export const CLUSTER = {
  objective: {
    f: (x: Float64Array) => energy(x),
    gradient: (x: Float64Array, out: Float64Array) => void energy(x, out),
  },
  ...cube(39, -1.5, 1.5),
  least: -44.326801,
};

export const isLowest = (f: number, least: number): boolean => Math.abs(f - least) <= 1e-4 * Math.abs(least);

export const objectiveOf = ({ text, lower }: Landscape) => formula(text, { variables: lower.map((_, i) => `x${i}`) });
