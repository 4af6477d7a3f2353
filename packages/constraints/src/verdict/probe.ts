// Looks for a better point where the derivatives cannot promise that there is none.
import { dot, fillRandom, norm, type StepRecord, scaled, type Task } from "@arcopt/core";
import { land } from "../step/correction.js";
import type { Course } from "../step/course.js";
import { breachMerit } from "../step/merit.js";
import type { Sample } from "../step/site.js";
import { breachModel } from "../subproblem/least-breach.js";
import { addRows, largestEntry, multiply } from "../subproblem/matrix.js";
import { copyLimits, type Held, targetOf } from "../subproblem/program.js";
import { vector } from "../subproblem/vectors.js";
import { type Axis, FaceCurvature } from "./face.js";

/** The relative lengths at which a direction is tried. */
const LENGTHS = [1, 0.25, 0.05, 0.01, 1e-3, 1e-4];
/** A flat direction is tried only at the first few of those, since over a short way it can gain nothing. */
const FLAT_LENGTHS = 3;
/** The most directions of each kind, negative and flat, that are tried on one face. */
const MOST_AXES = 4;
/** The most times that a face is narrowed by the limits that blocked its lowest direction. */
const MOST_NARROWINGS = 5;
const MOST_CORRECTIONS = 20;
/** A fall counts if it is this many times the noise. */
const CLEAR = 100;
const ROUNDING = 10 * Number.EPSILON;
/** A fall of the squared breach counts if it is this share of it. */
const LEAST_FALL = 1e-8;
/** A limit that stops a step this short is taken to be met already. */
const SHORT = 1e-3;
/** A direction is blocked if the limits leave less than this share of it. */
const BLOCKED = 1e-6;

interface Lead extends Axis {
  readonly flat: boolean;
}

/** The directions worth a look: the most negative, the flattest, and a mixture of all the flat ones. */
function leadsOn(face: FaceCurvature): Lead[] {
  const { error, flatness } = face;
  const axes = face.isBowl ? [] : face.axes();
  const negative = axes.filter(({ curvature }) => curvature < -error).slice(0, MOST_AXES);
  const flat = axes.filter(({ curvature }) => curvature >= -error && curvature <= flatness);
  const leads = [...negative, ...flat.slice(0, MOST_AXES)];
  // A product of variables that are all zero is flat along each axis, and changes only if they move together.
  const mixtures = flat.length > 1 ? [vector(flat.length).fill(1), fillRandom(vector(flat.length))] : [];
  const directions = flat.map((axis) => axis.direction);
  for (const weights of mixtures) {
    const direction = vector(directions[0].length);
    addRows(direction, directions, weights);
    leads.push({ direction: scaled(1 / norm(direction), direction, direction), curvature: 0 });
  }
  return leads.map((lead, k) => ({ ...lead, flat: k >= negative.length }));
}

export function escapeRecord(fall = Number.NaN, stepNorm = Number.NaN): StepRecord {
  const none = Number.NaN;
  return { kind: "escape", accepted: true, rho: none, predictedReduction: fall, stepNorm, lambda: none, weight: none };
}

/** Tries each lead both ways. `attempt` turns a step into a clearly better sample, if it can. */
function* follow(
  course: Course,
  leads: Lead[],
  held: readonly Held[],
  attempt: (step: Float64Array, lead: Lead) => Task<{ sample: Sample; fall: number } | undefined>,
): Task<StepRecord | undefined> {
  for (const lead of leads) {
    for (const length of lead.flat ? LENGTHS.slice(0, FLAT_LENGTHS) : LENGTHS) {
      for (const sign of [1, -1]) {
        const found = yield* attempt(scaled(sign * length, lead.direction, lead.direction.slice()), lead);
        if (found && (yield* course.prepare(found.sample, held))) return escapeRecord(found.fall, length);
      }
    }
  }
}

/** Looks for a lower feasible point, on the face of the `firm` limits. If it finds one, that is prepared as the trial. */
export function* probeObjective(
  course: Course,
  firm: readonly Held[],
  leeway: number,
  least: number,
): Task<StepRecord | undefined> {
  const { model, solver, site, run, multipliers } = course;
  const hessian = yield* course.hessian();
  const size = largestEntry(hessian) + norm(model.gradient);
  const onFace = copyLimits(model);
  for (const limit of firm) onFace.lower[limit.index] = onFace.upper[limit.index] = targetOf(model, limit);
  const noise = run.noise + ROUNDING * size;
  let blocking: readonly Held[] = [];
  function* attempt(wanted: Float64Array, lead: Lead): Task<{ sample: Sample; fall: number } | undefined> {
    const found = solver.nearest(onFace, firm, scaled(-1, wanted, wanted));
    if (!found) return;
    const { step, held } = found;
    if (!lead.flat && held.length > firm.length && norm(wanted) < SHORT && blocking.length === 0) blocking = held;
    const bend = dot(step, multiply(hessian, step, step.slice()));
    if (norm(step) < BLOCKED * norm(wanted) || (!lead.flat && bend >= 0)) return;
    const { x, values } = yield* land(course, { limits: model, step, held: firm }, 0, MOST_CORRECTIONS);
    if (!model.isFeasible(values, leeway)) return;
    const sample = yield* course.sample(x, values);
    // What the tolerance of feasibility gains is no real gain.
    const slack = values.reduce(
      (sum, value, i) => sum + Math.abs(multipliers[run.n + i] * (value - site.values[i])),
      0,
    );
    const fall = site.f - sample.f - 2 * slack;
    return fall > Math.max(CLEAR * noise, least) ? { sample, fall } : undefined;
  }
  for (let round = 0, face = firm; round <= MOST_NARROWINGS; round++, face = blocking) {
    blocking = [];
    const leads = leadsOn(new FaceCurvature(course, hessian, face, norm(model.gradient)));
    const exit = yield* follow(course, round === 0 ? leads : leads.filter(({ flat }) => !flat), firm, attempt);
    if (exit || blocking.length <= face.length) return exit;
  }
}

/** Looks for a point that is less infeasible, on the face of the `held` bounds. */
export function* probeBreach(course: Course, held: readonly Held[]): Task<StepRecord | undefined> {
  const { model, rows, run, site } = course;
  const { hessian } = breachModel(model, vector(run.n), yield* course.hessian());
  const squared = model.breach(site.values) ** 2;
  const merit = breachMerit(course, 0);
  const leads = leadsOn(new FaceCurvature(course, hessian, held, squared));
  return yield* follow(course, leads, [], function* (step) {
    const x = model.pointAfter(step);
    const values = yield* rows.values(x);
    const fall = merit.fall({ x, f: 0, values });
    if (!(fall > Math.max(CLEAR * merit.noise, LEAST_FALL * squared))) return;
    const sample = yield* course.sample(x, values);
    return Number.isFinite(sample.f) ? { sample, fall } : undefined;
  });
}
