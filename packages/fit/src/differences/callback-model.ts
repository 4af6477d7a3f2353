// The one place where the fits meet differences.
import { type Box, HessianDifferences, JacobianDifferences, norm, roughHessian } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { remembering, type Work } from "../evaluation/work.js";
import { EXACT, type Model, weightedSum } from "../models/model.js";
import { samplerOf } from "./sampler.js";

/** A step may miss its aim by a good deal before it is corrected, so differences err by more than they could. */
const LATITUDE = 30;
/** The error of a Hessian beside its diagonal. Along a direction in which it errs by more, it is given as zero. */
const SECOND_DIFFERENCE = 1e-9;
/** Forward differences do while some parameter moves by more than this many central steps, about 1e-4 of its scale. */
const FAR = 20;

export interface Callbacks {
  /** Gives a new array each time. */
  values(x: Float64Array): Work<Float64Array>;
  /** By columns. */
  jacobian?: ((x: Float64Array) => Work<Float64Array[]>) | undefined;
}

/** `Σ weightᵢ · (nearᵢ − centreᵢ)`. A row whose weight is zero has no say. */
function weightedRise(near: Float64Array, centre: Float64Array, weights: Float64Array): number {
  let rise = 0;
  for (let i = 0; i < near.length; i++) if (weights[i] !== 0) rise += weights[i] * (near[i] - centre[i]);
  return rise;
}

function weigh(vector: Float64Array, weights: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = weights[i] === 0 ? 0 : weights[i] * vector[i];
  return out;
}

/** A model of callbacks, with differences for the derivatives that they lack. */
export function callbackModel(callbacks: Callbacks, rows: number, box: Box): Model {
  const first = new JacobianDifferences(samplerOf(callbacks.values), { box });
  const second = new HessianDifferences(jsBackend);
  const values = remembering(callbacks.values);
  let last: Float64Array | undefined;
  const differenced = remembering(function* (x): Work<Float64Array[]> {
    const far = rows > x.length && last?.some((value, j) => Math.abs(x[j] - value) > FAR * first.steps[j]);
    last = x.slice();
    return yield* first.jacobian(x, yield* values(x), !far);
  });
  const jacobian = callbacks.jacobian ? remembering(callbacks.jacobian) : differenced;

  /** The weighted sum of the rows as a function of its own. Each row's rise is taken first, which keeps more digits. */
  function* siteOf(x: Float64Array, weights: Float64Array) {
    const [centre, columns] = [yield* values(x), yield* differenced(x)];
    const sampler = samplerOf(function* (at) {
      return weightedRise(yield* callbacks.values(at), centre, weights);
    });
    const weighted = new Float64Array(rows);
    const sizeOf = (vector: Float64Array) => norm(weigh(vector, weights, weighted));
    const rounded = columns.reduce((sum, column, j) => sum + sizeOf(column) * Math.abs(x[j]), 0);
    const noise = first.noise * sizeOf(centre) + Number.EPSILON * rounded || Number.MIN_VALUE;
    return { sampler, box, x, f: 0, noise, relativeNoise: first.noise, steps: first.steps };
  }

  /** The steps are those that suit the values: the gradient, which vanishes at the solution, has no scale of its own. */
  function* fromJacobian(exact: typeof jacobian, x: Float64Array, weights: Float64Array): Work<Float64Array> {
    const sums = (columns: Float64Array[]) => Float64Array.from(columns, (each) => weightedSum(each, weights, 0, rows));
    const sampler = samplerOf(function* (at) {
      return sums(yield* exact(at));
    });
    yield* differenced(x);
    const columns = yield* first.alike(sampler, x, sums(yield* jacobian(x)));
    return Float64Array.from(columns.flatMap((column, j) => columns.map((other, k) => (column[k] + other[j]) / 2)));
  }

  return {
    rows,
    get errors() {
      return [callbacks.jacobian ? EXACT : LATITUDE * first.noise ** (2 / 3), SECOND_DIFFERENCE] as const;
    },
    get noise() {
      return first.noise - Number.EPSILON;
    },
    *scan(x, order, visit) {
      visit([yield* values(x), ...(order === 1 ? yield* jacobian(x) : [])], 0, rows);
    },
    *hessian(x, weights, roughly?: boolean) {
      if (callbacks.jacobian) return yield* fromJacobian(callbacks.jacobian, x, weights);
      const site = yield* siteOf(x, weights);
      return yield* roughly ? roughHessian(site) : second.hessian(site);
    },
  };
}
