import { dot, norm } from "@arcopt/core";
import type { Update } from "@arcopt/qn";

/** The update of Davidon, Fletcher and Powell (Nocedal and Wright, 2006, equation 6.13). */
export const dfpUpdate: Update = {
  name: "dfp",
  apply(matrix, { s, y, Bs }) {
    const n = s.length;
    const ys = dot(y, s);
    if (!(ys > 1e-8 * norm(y) * norm(s))) return "skipped";
    const weight = 1 + dot(s, Bs) / ys;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) matrix[i * n + j] += (weight * (y[i] * y[j]) - (y[i] * Bs[j] + Bs[i] * y[j])) / ys;
    }
    return "updated";
  },
};
