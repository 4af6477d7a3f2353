// Goldfarb and Idnani's dual active-set method (1983) for a strictly convex quadratic program.
import { addScaled, dot, maxNorm, norm } from "@arcopt/core";
import type { Basis } from "./basis.js";
import { addRows } from "./matrix.js";
import { excess, type Held, isEquality, type Limits, LOWER, type Solution, targetOf, UPPER } from "./program.js";
import { vector } from "./vectors.js";

/** A limit counts as kept if it is broken by no more than this share of the step's length. */
const ROUNDING = 1e-13;
/** The limits come from values of about 1 in size, so redundant ones may disagree by this much. */
const DISAGREEMENT = 1e-13;
/** The method ends by itself in exact arithmetic. This many changes for each limit mean that rounding made it cycle. */
const MOST_CHANGES = 5;

/** The limit that `u` breaks by the greatest distance, among those that are not `settled`. */
export function mostBroken({ normals, lower, upper }: Limits, u: Float64Array, settled: Uint8Array): Held | undefined {
  let [worst, found, above] = [ROUNDING * norm(u), -1, false];
  for (let k = 0; k < normals.length; k++) {
    if (settled[k]) continue;
    const over = excess(k < u.length ? u[k] : normals[k].dot(u), lower[k], upper[k]);
    if (Math.abs(over) <= worst * normals[k].length) continue;
    worst = Math.abs(over) / normals[k].length;
    found = k;
    above = over > 0;
  }
  return found < 0 ? undefined : { index: found, side: above ? UPPER : LOWER };
}

/** The position of the held inequality whose multiplier has the wrong sign by the most, or −1. */
export function mostWrong(limits: Limits, held: readonly Held[], multipliers: Float64Array): number {
  let [worst, found] = [0, -1];
  held.forEach(({ index, side }, position) => {
    const pull = side * multipliers[position] * limits.normals[index].length;
    if (pull < worst && !isEquality(limits, index)) [worst, found] = [pull, position];
  });
  return found;
}

/** Moves `u` onto the held limits. */
export function moveOntoFace(basis: Basis, limits: Limits, u: Float64Array): Float64Array {
  const gaps = vector(basis.held.length);
  basis.held.forEach((limit, i) => {
    gaps[i] = targetOf(limits, limit) - limits.normals[limit.index].dot(u);
  });
  basis.reach(gaps, u);
  return u;
}

class DualSolver {
  readonly #u: Float64Array;
  readonly #multipliers: Float64Array;
  readonly #direction: Float64Array;
  readonly #shifts: Float64Array;
  /** The limits that are held, or that follow from those. */
  readonly #settled: Uint8Array;

  constructor(
    private readonly basis: Basis,
    private readonly limits: Limits,
  ) {
    const { n } = basis;
    this.#u = vector(n);
    this.#multipliers = vector(n);
    this.#direction = vector(n);
    this.#shifts = vector(n);
    this.#settled = new Uint8Array(limits.normals.length);
  }

  solve(gradient?: Float64Array): Solution | undefined {
    const { basis, limits } = this;
    this.#begin(gradient);
    for (let changes = MOST_CHANGES * limits.normals.length; changes > 0; changes--) {
      const broken = mostBroken(limits, this.#u, this.#settled);
      if (!broken) {
        const step = moveOntoFace(basis, limits, this.#u);
        return { step, held: basis.held.slice(), multipliers: this.#multipliers.subarray(0, basis.held.length) };
      }
      if (!this.#enforce(broken)) return;
    }
  }

  /** Minimizes on the face of the limits that are held already, and lets go of those that pull the wrong way. */
  #begin(gradient?: Float64Array): void {
    const { basis, limits } = this;
    const [multipliers, weights] = [this.#multipliers, this.#shifts];
    for (;;) {
      const count = basis.held.length;
      for (let i = 0; i < count; i++) multipliers[i] = targetOf(limits, basis.held[i]);
      basis.reach(multipliers, this.#u.fill(0));
      if (gradient) for (let i = 0; i < basis.n; i++) weights[i] = -dot(basis.vectors[i], gradient);
      for (let i = 0; i < count; i++) multipliers[i] -= weights[i];
      const wrong = mostWrong(limits, basis.held, basis.weigh(multipliers));
      if (wrong < 0) break;
      basis.drop(wrong);
    }
    addRows(this.#u, basis.vectors, weights, basis.held.length);
    moveOntoFace(basis, limits, this.#u);
    this.#settle();
  }

  #settle(): void {
    this.#settled.fill(0);
    for (const { index } of this.basis.held) this.#settled[index] = 1;
  }

  /** Moves onto a broken limit, and lets go of each held one whose multiplier reaches 0. False if nothing can mend it. */
  #enforce(limit: Held): boolean {
    const { basis, limits } = this;
    const [u, multipliers, direction, shifts] = [this.#u, this.#multipliers, this.#direction, this.#shifts];
    const { index, side } = limit;
    const normal = limits.normals[index];
    for (let own = 0; ; ) {
      const count = basis.held.length;
      const coordinates = basis.coordinates(normal);
      addRows(direction.fill(0), basis.vectors, coordinates, count);
      let rate = 0;
      for (let i = count; i < basis.n; i++) rate += coordinates[i] ** 2;
      const dependent = rate <= limits.dependence * normal.length * norm(direction);
      const gap = side * (targetOf(limits, limit) - normal.dot(u));
      if (dependent && own === 0 && gap <= limits.dependence * normal.length * norm(u) + DISAGREEMENT) {
        this.#settled[index] = 1;
        return true;
      }
      shifts.set(coordinates);
      const [blocking, room] = this.#firstToVanish(side, basis.weigh(shifts));
      const needed = dependent ? Infinity : Math.max(gap, 0) / rate;
      const length = Math.min(needed, room);
      if (!(length < Infinity)) return false;
      if (!dependent) addScaled(u, side * length, direction, u);
      for (let i = 0; i < count; i++) multipliers[i] -= side * length * shifts[i];
      own += side * length;
      if (needed <= room) {
        multipliers[count] = own;
        basis.add(limit, coordinates);
        this.#settled[index] = 1;
        return true;
      }
      multipliers.copyWithin(blocking, blocking + 1);
      basis.drop(blocking);
      this.#settle();
    }
  }

  /** The held inequality whose multiplier reaches 0 first as the new limit's grows, and the growth at which it does. */
  #firstToVanish(side: number, shifts: Float64Array): [position: number, growth: number] {
    const { basis, limits } = this;
    const negligible = ROUNDING * maxNorm(shifts.subarray(0, basis.held.length));
    let [found, least] = [-1, Infinity];
    basis.held.forEach((held, i) => {
      const fall = held.side * side * shifts[i];
      if (!(fall > negligible) || isEquality(limits, held.index)) return;
      const growth = Math.max(held.side * this.#multipliers[i], 0) / fall;
      if (growth < least) [found, least] = [i, growth];
    });
    return [found, least];
  }
}

/**
 * Minimizes `gᵀu + ½ uᵀBu` within the limits, where `B` is the metric in which the basis is orthonormal. It starts from
 * the limits that the basis holds, and changes the basis. The answer is `undefined` if no step keeps all the limits.
 */
export function solveConvex(basis: Basis, limits: Limits, gradient?: Float64Array): Solution | undefined {
  return new DualSolver(basis, limits).solve(gradient);
}
