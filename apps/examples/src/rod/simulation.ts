// A costly objective. Eight heaters warm a rod that loses heat by radiation, and we look for the powers that explain the
// temperatures measured along it. Each value needs a whole simulation.

/** The powers that made the measurements, which the solver should find again. */
export const TRUE_POWERS = [3, 1, 4, 1, 5, 2, 6, 2];
export const START = TRUE_POWERS.map(() => 2);

const DURATION = 0.5;
const DIFFUSIVITY = 0.005;

/** One evaluation. Its cost grows with the cube of the number of cells into which the rod is cut. */
export interface Experiment {
  powers: number[];
  cells: number;
}

/** The temperature of each cell at the end, by Euler's method. Both ends of the rod are held at zero. */
function simulate({ powers, cells }: Experiment): Float64Array {
  const steps = Math.max(Math.ceil(4 * DIFFUSIVITY * DURATION * cells ** 2), 100);
  const [step, conduction] = [DURATION / steps, DIFFUSIVITY * cells ** 2];
  const heat = Float64Array.from({ length: cells }, (_, i) => powers[Math.floor((i * powers.length) / cells)]);
  let [now, next] = [new Float64Array(cells), new Float64Array(cells)];
  for (let k = 0; k < steps; k++, [now, next] = [next, now]) {
    for (let i = 1; i < cells - 1; i++) {
      const radiation = 0.1 * (now[i] * now[i]) * (now[i] * now[i]);
      next[i] = now[i] + step * (conduction * (now[i - 1] - 2 * now[i] + now[i + 1]) + heat[i] - radiation);
    }
  }
  return now;
}

/** The mean squared difference from the measured temperatures. Worker threads call a module's default export. */
export default function misfit({ powers, cells }: Experiment): number {
  const measured = simulate({ powers: TRUE_POWERS, cells });
  return simulate({ powers, cells }).reduce((sum, value, i) => sum + (value - measured[i]) ** 2, 0) / cells;
}
