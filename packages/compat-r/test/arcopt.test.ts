import { arcopt } from "@arcopt/compat-r";
import { afterEach, describe, expect, test, vi } from "vitest";
import { distance, exponentials, powell, problem, ridge, rosenbrock, saddle, wood } from "./problems.js";

const run = ({ x0, fn, gr, hess }, control = {}, options = {}) =>
  arcopt(x0, fn, gr, control.use_qn ? null : hess, { control, ...options });
const MODES = [{}, { use_qn: true }, { qn_polish_enabled: true, qn_polish_window: 1 }];

afterEach(() => vi.restoreAllMocks());

test("the manual's example, with plain arrays and further arguments", () => {
  const fn = (x, b) => (1 - x[0]) ** 2 + b * (x[1] - x[0] ** 2) ** 2;
  const gr = (x, b) => [-2 * (1 - x[0]) - 4 * b * x[0] * (x[1] - x[0] ** 2), 2 * b * (x[1] - x[0] ** 2)];
  const hess = vi.fn(([x, y], b) => [
    [12 * b * x * x - 4 * b * y + 2, -4 * b * x],
    [-4 * b * x, 2 * b],
  ]);
  const result = arcopt([-1.2, 1], fn, gr, hess, { args: [100] });
  expect(distance(result.par, [1, 1])).toBeLessThan(1e-5);
  expect(hess.mock.calls[0]).toStrictEqual([[-1.2, 1], 100]);
  expect(result).toMatchObject({
    converged: true,
    message: "gradient_abs",
    evaluations: { hess: hess.mock.calls.length },
  });
  expect([result.value, result.gradient, result.hessian]).toStrictEqual(
    [fn, gr, hess].map((callback) => callback(result.par, 100)),
  );
});

test("each level of the trace adds its columns", () => {
  expect(run(rosenbrock, { trace: 0 }).trace).toBeNull();
  expect([1, 2, 3].map((trace) => Object.keys(run(rosenbrock, { trace }).trace).length)).toEqual([3, 10, 14]);
  const { trace, iterations, hessian } = run(rosenbrock, { trace: 3 });
  for (const column of Object.values(trace)) expect(column).toHaveLength(iterations);
  expect([trace.rho[0], trace.lambda[0], trace.s[0], trace.step_type[0]]).toEqual([null, null, [null, null], "init"]);
  expect(trace.H.at(-1)).toEqual(hessian);
  expect(trace.converge_criteria.slice(-2).map((tests) => tests.gradient_abs)).toEqual([false, true]);
});

test("verbose prints a line per iteration", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  run(rosenbrock);
  expect(log).not.toHaveBeenCalled();
  const { iterations } = run(rosenbrock, { verbose: true, trace: 0 });
  expect(log).toHaveBeenCalledTimes(iterations);
});

test("with use_qn, hess only seeds the matrix and never vouches for a minimum", () => {
  const result = arcopt(
    saddle.x0,
    saddle.fn,
    saddle.gr,
    () => [
      [1, 0],
      [0, 1],
    ],
    { control: { use_qn: true } },
  );
  expect(result.converged).toBe(true);
  expect(result.value).toBeLessThan(1e-9);
  expect(result.evaluations.hess).toBeGreaterThan(0);
});

describe("every control has an effect", () => {
  const onRidge = [ridge, { tr_fallback_rho_tol: 0.6 }];
  const polishing = [exponentials, { qn_polish_enabled: true, qn_polish_window: 3 }];
  const failing = [exponentials, { ...polishing[1], qn_polish_c2: 0.01, qn_polish_max_ls_iter: 1 }];
  const qn = [wood, { use_qn: true }];
  const groups = [
    [
      [rosenbrock, {}],
      {
        maxit: 5,
        gtol_abs: 0.1,
        use_qn: true,
        sigma0: 9,
        sigma_min: 2,
        sigma_max: 4,
        eta1: 0.5,
        eta2: 0.2,
        gamma1: 0.1,
        gamma2: 5,
      },
    ],
    [[powell, {}], { ftol_abs: 1, xtol_abs: 1 }],
    [
      onRidge,
      {
        tr_fallback_enabled: false,
        tr_fallback_window: 20,
        tr_fallback_tol_ridge: 0,
        tr_fallback_rho_tol: 0.1,
        tr_fallback_grad_decrease_max: 2,
        tr_fallback_g_inf_floor: 1,
      },
    ],
    [onRidge, { tr_r0: 7, tr_rmax: 30, tr_eta1: 0.74, tr_gamma_shrink: 0.6, tr_gamma_grow: 3 }],
    [[ridge, { ...onRidge[1], tr_rmax: Infinity }], { tr_eta2: 0.26 }],
    [
      polishing,
      {
        qn_polish_enabled: false,
        qn_polish_window: 4,
        qn_polish_rho: 2,
        qn_polish_lambda_min: 1e3,
        qn_polish_g_decay: 0.1,
        qn_polish_g_inf_floor: 1e6,
      },
    ],
    [
      polishing,
      {
        qn_polish_c1: 0.6,
        qn_polish_c2: 0.1,
        qn_polish_alpha_max: 0.5,
        qn_polish_max_ls_iter: 1,
        qn_polish_curv_eps: 1,
      },
    ],
    [failing, { qn_polish_max_fail: 1, qn_polish_reenter_delay: 0 }],
    [
      qn,
      {
        qn_method: "bfgs",
        bfgs_tol: 1,
        sr1_skip_tol: 0.5,
        qn_route_promote_rho: 1.2,
        qn_route_promote_k: 1,
        qn_stuck_refresh_k: 2,
        use_accel_qn: true,
      },
    ],
    [qn, { qn_route_demote_rho: 2 }],
    [[wood, { use_qn: true, qn_route_demote_rho: 1.2 }], { qn_route_demote_k: 1, qn_fd_refresh_k: 1 }],
    [[wood, { use_qn: true, qn_method: "sr1", sr1_skip_tol: 0.5 }], { sr1_restart_threshold: 1 }],
  ];
  const rows = groups.flatMap(([base, controls]) => Object.entries(controls).map((entry) => [...entry, ...base]));
  test.each(rows)("%s", (name, value, objective, base) => {
    expect(run(objective, { ...base, [name]: value })).not.toEqual(run(objective, base));
  });
});

describe.each(MODES)("R's wrong results are corrected, with %o", (mode) => {
  test("the iteration limit is not convergence", () => {
    const message = mode.use_qn ? "maxit" : "max_iter";
    expect(run(rosenbrock, { ...mode, maxit: 3 })).toMatchObject({ converged: false, iterations: 3, message });
  });

  test("a saddle is left", () => {
    const { par, converged } = run(saddle, mode);
    expect(converged).toBe(true);
    expect(distance(par.map(Math.abs), [0, 1])).toBeLessThan(1e-5);
  });

  test.each([1e6, 1e9, 1e12])("an offset of %d does not end the run early", (offset) => {
    const { par, converged } = run({ ...rosenbrock, fn: (x) => offset + rosenbrock.fn(x) }, mode);
    expect(converged).toBe(true);
    expect(distance(par, [1, 1])).toBeLessThan(1e-4);
  });

  test("an active bound is no obstacle, and no call crosses it", () => {
    const inside = (callback) => (x) => {
      expect(x[0]).toBeLessThanOrEqual(0.5);
      return callback(x);
    };
    for (const x0 of [rosenbrock.x0, [0.5, 2]]) {
      const guarded = { x0, fn: inside(rosenbrock.fn), gr: inside(rosenbrock.gr), hess: inside(rosenbrock.hess) };
      const { par, converged } = run(guarded, mode, { upper: [0.5, Infinity] });
      expect(converged).toBe(true);
      expect(distance(par, [0.5, 0.25])).toBeLessThan(1e-6);
    }
  });

  test("equal bounds fix a variable, and a start outside them is moved with a warning", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const { par } = run(rosenbrock, mode, { lower: [2, -Infinity], upper: [2, Infinity] });
    expect(distance(par, [2, 4])).toBeLessThan(1e-6);
    expect(warn).toHaveBeenCalledOnce();
  });

  test("there is a trace", () => {
    const { trace, iterations, par } = run(rosenbrock, { ...mode, trace: 3 });
    expect([trace.f.length, trace.x.at(-1)]).toEqual([iterations, par]);
  });

  test("a misspelt control is an error", () => {
    expect(() => run(rosenbrock, { ...mode, gtol: 1e-8 })).toThrow(/Did you mean "gtol_abs"/);
  });

  test("a wrong gradient is never convergence", () => {
    const result = run({ ...rosenbrock, gr: (x) => rosenbrock.gr(x).map((value) => -value) }, mode);
    expect(result).toMatchObject({ converged: false, message: "stagnation" });
  });
});

test("the relative gradient test fires near a minimum", () => {
  const result = run(problem("1e4 + 500 * (exp(x1) - x1)", [1]));
  expect(result).toMatchObject({ converged: true, message: "gradient_rel" });
  expect(Math.abs(result.par[0])).toBeLessThan(1e-5);
});

test("trouble that R has no word for is told in a sentence", () => {
  expect(run({ ...rosenbrock, fn: () => Number.NaN })).toMatchObject({
    converged: false,
    message: expect.stringMatching(/not finite/),
  });
  expect(run(problem("-exp(x1)", [1]))).toMatchObject({
    converged: false,
    message: expect.stringMatching(/add bounds/),
  });
});

test("bad arguments are named", () => {
  const { x0, fn, gr, hess } = rosenbrock;
  expect(() => arcopt(x0, fn, gr)).toThrow(/use_qn/);
  expect(() => arcopt(x0, fn, undefined, hess)).toThrow(/^gr must be a function/);
  expect(() => arcopt(x0, fn, gr, { control: { use_qn: true } })).toThrow(/^hess must be a function/);
  expect(() => run(rosenbrock, { trace: 4 })).toThrow(RangeError);
  expect(() => run(rosenbrock, { eta1: 0.95 })).toThrow(/eta1 .* eta2/);
  expect(() => run(rosenbrock, {}, { lower: [0] })).toThrow(/lower/);
});

test("trace may be a logical value", () => {
  expect([false, true].map((trace) => run(rosenbrock, { trace }).trace)).toEqual([null, run(rosenbrock).trace]);
});

test("converge_criteria holds R's six measures", () => {
  const { trace } = run(rosenbrock, { trace: 3 });
  expect(trace.converge_criteria[0]).toMatchObject({ xtol_abs: null, xtol_rel: null, ftol_rel: null });
  expect(trace.converge_criteria[1].gtol_abs).toBeCloseTo(4.6378164, 6);
  const k = trace.f.findIndex((f) => f < trace.f[0]);
  const [x, s, f] = [trace.x[k], trace.s[k], trace.f[k]];
  const largest = (term) => expect.closeTo(Math.max(...rosenbrock.gr(x).map((g, i) => Math.abs(term(g, i)))), 12);
  expect(trace.converge_criteria[k]).toMatchObject({
    gtol_rel: largest((g, i) => (g * x[i]) / f),
    gtol_scaled: largest((g) => g / f),
    xtol_abs: largest((_, i) => s[i]),
    xtol_rel: largest((_, i) => s[i] / Math.max(1, Math.abs(x[i]))),
    ftol_rel: expect.closeTo(trace.f[0] / f - 1, 12),
  });
  expect(trace.time[0]).toBe(0);
});

test.each(
  [
    [{ sigma0: 0 }, { sigma_min: 0 }, { sigma_max: Infinity }, { eta1: 0 }, { eta2: 1 }, { gamma1: 0 }, { gamma1: 1 }],
    [{ gamma2: 1 }, { tr_r0: Infinity }, { tr_eta1: 0 }, { tr_eta2: 1 }, { tr_gamma_shrink: 1 }, { tr_gamma_grow: 1 }],
    [{ qn_polish_c1: 0 }, { qn_polish_c2: 1 }, { qn_polish_c1: 0.9 }, { qn_polish_max_fail: 0 }],
  ].flat(),
)("the end value %o is taken", (control) => {
  const { converged, value } = run(exponentials, { qn_polish_enabled: true, qn_polish_window: 3, ...control });
  expect([converged, value]).toEqual([true, expect.closeTo(2 * Math.SQRT2 * Math.exp(-0.1), 7)]);
});

describe("the polish", () => {
  const quartic = problem("x1^2 / 2 + x1^4 / 12 + x2^2 / 2 + x2^4 / 12", [10, 10]);
  const eager = { qn_polish_enabled: true, qn_polish_window: 3, qn_polish_rho: 0.3, qn_polish_g_decay: 0.95, trace: 3 };

  test("calls hess no more, not even for the last check", () => {
    const { evaluations, diagnostics, trace, converged } = run(quartic, eager);
    expect([converged, evaluations.hess, diagnostics.hess_evals_at_polish_switch]).toEqual([true, 4, 4]);
    expect(trace.H.at(-1)).toEqual(trace.H[2]);
  });

  test("does not move, and reverts, when its search cannot meet the curvature condition", () => {
    const strict = { ...eager, qn_polish_c2: 0.01, qn_polish_max_ls_iter: 1, qn_polish_max_fail: 2 };
    const { diagnostics, trace, converged } = run(quartic, strict);
    expect([converged, diagnostics.qn_polish_reverts]).toEqual([true, 1]);
    expect(trace.step_type.slice(3, 6)).toEqual(["qn_polish", "qn_polish", "newton"]);
    expect(trace.f[4]).toBe(trace.f[2]);
  });
});
