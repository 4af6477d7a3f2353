/** The largest disagreement with fourth-order differences, or undefined where two step sizes disagree themselves. */
export function disagreement(objective, x) {
  const outputs = (point) => [objective.f(point), ...objective.gradient(point)];
  const exact = [objective.gradient(x), objective.hessian(x)];
  let worst = 0;
  for (let j = 0; j < x.length; j++) {
    const at = (step) => outputs(x.with(j, x[j] + step));
    const [coarse, fine] = [2e-4, 1e-4].map((h) => {
      const [a, b, c, d] = [-2 * h, -h, h, 2 * h].map(at);
      return a.map((_, k) => (a[k] - 8 * b[k] + 8 * c[k] - d[k]) / (12 * h));
    });
    const row = [exact[0][j], ...exact[1].subarray(j * x.length, (j + 1) * x.length)];
    for (const [k, level] of outputs(x).entries()) {
      const size = 1 + Math.abs(fine[k]) + 1e-3 * Math.abs(level);
      if (!(Math.abs(coarse[k] - fine[k]) < 1e-8 * size)) return undefined;
      worst = Math.max(worst, Math.abs(row[k] - fine[k]) / size);
    }
  }
  return worst;
}
