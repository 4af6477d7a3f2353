import { readFileSync } from "node:fs";
import { arcopt, rnewton, trust } from "@arcopt/compat-r";
import { jsBackend, wasmBackend } from "arcopt";
import { describe, expect, test } from "vitest";
import { problem as fromFormula } from "../test/problems.js";

function cases(name) {
  const text = readFileSync(new URL(`../../../../shared/r-reference/${name}.json`, import.meta.url), "utf8");
  return JSON.parse(text, (_, value) => (value === "NA" ? null : value)).map((entry) => {
    const callbacks = fromFormula(entry.objective, entry.x0);
    return [`${entry.problem} ${JSON.stringify(entry.arguments)}`, { ...entry, ...callbacks }];
  });
}

/** Numbers agree to `tolerance`, relative above 1; all else is equal. */
function expectClose(actual, expected, tolerance, path) {
  if (Array.isArray(expected)) {
    expect(actual, path).toHaveLength(expected.length);
    for (const [k, entry] of expected.entries()) expectClose(actual[k], entry, tolerance, `${path}[${k}]`);
  } else if (typeof expected !== "number") expect(actual, path).toBe(expected);
  else
    expect(Math.abs((actual ?? Number.NaN) - expected), path).toBeLessThanOrEqual(
      tolerance * Math.max(1, Math.abs(expected)),
    );
}

describe.each([wasmBackend, jsBackend])("on $name", (linalg) => {
  test.each(cases("arcopt"))(
    "arcopt: %s",
    (_, { problem, x0, fn, gr, hess, arguments: control, result: r, stable }) => {
      // At radius 8 R's trust-region step misses the boundary by 6e-6, so its radius grows no further. Ours is held there.
      const held = r.diagnostics.ridge_switches ? { tr_rmax: 8 } : {};
      const ours = arcopt(x0, fn, gr, control.use_qn ? null : hess, { control: { ...control, ...held }, linalg });
      expect(ours.converged).toBe(true);
      // Powell's minimum is flat, so without a Hessian the check of it probes one direction both ways.
      const probes = problem === "powell" && control.use_qn ? 2 : 0;
      if (stable)
        expect([ours.iterations, ours.message, ours.evaluations.fn]).toEqual([
          r.iterations,
          r.message,
          r.evaluations.fn + probes,
        ]);
      expectClose(ours.value, r.value, stable && !held.tr_rmax ? 1e-9 : 1e-7, "value");
      // Powell's minimum is singular, so a small gradient leaves x loose.
      expectClose(ours.par, r.par, stable && !held.tr_rmax ? 1e-6 : problem === "powell" ? 2e-2 : 1e-3, "par");
      if (!stable) return;
      // The check for negative curvature takes n gradients where the last step had no Hessian.
      const polished = ours.trace.step_type?.at(-1) === "qn_polish";
      expect(ours.evaluations.gr).toBe(r.evaluations.gr + (control.use_qn || polished ? x0.length : 0));
      expect(ours.evaluations.hess).toBe(r.evaluations.hess);
      // Along the ridge the gradient changes by rounding errors, so it is chance which updates are skipped.
      const merged = ({ qn_updates, qn_skips, ...rest }) => ({ ...rest, pairs: qn_updates + qn_skips });
      if (problem === "ridge") expect(merged(ours.diagnostics)).toEqual(merged(r.diagnostics));
      else expect(ours.diagnostics).toEqual(r.diagnostics);
      if (held.tr_rmax) return;
      expect(ours.sigma / r.sigma).toBeCloseTo(1, 9);
      expectClose(ours.hessian, r.hessian, 1e-3, "hessian");
      for (const [column, values] of Object.entries(r.trace ?? {})) {
        expectClose(ours.trace[column], values, column === "rho" ? 1e-3 : 1e-6, column);
      }
    },
  );

  test.each(cases("trust"))("trust: %s", (_, { problem, x0, objfun, arguments: { rinit, rmax, ...rest }, result }) => {
    const ours = trust(objfun, x0, rinit, rmax, { ...rest, blather: true, linalg });
    expect(Object.keys(ours).sort()).toEqual(Object.keys(result).sort());
    const { rho, ...exact } = result;
    // Powell's first gradient is orthogonal to the null vector in any scale. R sees that only if rounding leaves exactly 0.
    if (problem === "powell") exact.steptype = ["hard-easy", ...result.steptype.slice(1)];
    for (const [member, value] of Object.entries(exact)) expectClose(ours[member], value, 1e-6, member);
    // The last ratio may be one of rounding errors.
    expectClose(ours.rho.slice(0, -1), rho.slice(0, -1), 1e-6, "rho");
  });

  test.each(cases("rnewton"))("rnewton: %s", (_, { x0, fn, gr, hess, arguments: options, result }) => {
    const ours = rnewton(x0, fn, gr, { ...options, he: hess, linalg });
    expect(ours.objective).toBeLessThanOrEqual(result.objective + 1e-5);
    expect(ours.objective).toBe(fn(ours.par));
    expect(ours.convergence).toBe([1, 3, 6].includes(ours.info));
  });
});
