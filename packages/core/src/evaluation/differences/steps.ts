// The one rule for the length of a difference step. A step is right when the function bends over it by a good many
// times its noise, and by no more (Gill, Murray, Saunders and Wright, 1983). The rule reads only values of the function,
// so it does not depend on the units of a variable, nor on where its zero lies.

import type { Line, Stencil, Work } from "./line.js";

/** What a stencil shows, as multiples of the function's noise. */
export interface Reading {
  /** The first derivative times the step. */
  readonly change: number;
  /** The second derivative times the square of the step. */
  readonly bend: number;
}

/** The bends between which a step is kept, and the one at which a new step aims, as multiples of the noise. */
export interface Aim {
  readonly least: number;
  readonly bend: number;
  readonly most: number;
  /** A step that changes the function by this much need not be longer, however straight the function is. */
  readonly change: number;
  /** No step grows beyond this length. */
  readonly ceiling: number;
  /** How many more stencils may be tried. */
  readonly tries: number;
}

/** A bend below this many times the noise cannot be told from none. */
export const VISIBLE = 4;
/** A step whose bend is this small a share of its change is short enough, whatever the noise. */
export const STRAIGHT = 1e-5;
/** One reading is trusted to correct a step by at most this factor. */
const MOST_CORRECTION = 1e5;

/** Where only one side of a stencil rises, the change is half of the bend, to within this share. */
const LOPSIDED = 0.02;
/** A guessed step that meets a value that is not finite is cut by this factor, this many times at most. */
const [CUT, CUTS] = [1e-4, 2];

/** A step that shows nothing at all grows to at least this share of its ceiling, however small its variable is. */
const LEAP = 1e-30;

/** The factor that brings a step to the aim. */
export function correction({ change, bend }: Reading, aim: Pick<Aim, "bend" | "change">): number {
  // A bend that is lost in the noise may be of any smaller size, and only the change then limits the step.
  const forBend = Math.sqrt(aim.bend / (bend < VISIBLE / 2 ? Math.min(change, 1) ** 2 : bend));
  const forNoise = Math.min(forBend, Math.max(aim.change / change, 1));
  const factor = Math.max(forNoise, Math.min((STRAIGHT * change) / bend || 0, 1));
  return Math.min(Math.max(factor, 1 / MOST_CORRECTION), MOST_CORRECTION);
}

/** Tries other steps until one meets the aim, and returns the best stencil. */
export function* settle<Ask, Value extends number | Float64Array>(
  line: Line<Ask, Value>,
  first: Stencil<Value>,
  aim: Aim,
  read: (stencil: Stencil<Value>) => Reading,
): Work<Ask, Stencil<Value>> {
  const ceiling = Math.min(aim.ceiling, line.longest);
  let [short, long]: (Stencil<Value> | undefined)[] = [];
  let stencil: Stencil<Value> | undefined = first;
  for (let tries = aim.tries; stencil; tries--) {
    const reading = read(stencil);
    const { change, bend } = reading;
    // A step that has grown until it meets a wall on one side says nothing about the point.
    const lopsided = short !== undefined && bend > VISIBLE && Math.abs(2 * change - bend) < LOPSIDED * bend;
    if (lopsided || !(bend <= aim.most || bend <= 10 * STRAIGHT * change)) long = stencil;
    else if (bend >= aim.least || change >= aim.change / 10) return stencil;
    // Where the function is wholly flat, a longer step has shown nothing, and the first one stands.
    else if (!short || change + bend > 0) short = stencil;
    const step = lengthOf(stencil);
    let next = Math.max(Math.min(step * correction(reading, aim), Math.max(ceiling, step)), line.shortest);
    if (change + bend === 0) next = Math.max(next, LEAP * ceiling);
    if (short && lopsided) break;
    if (long && next >= lengthOf(long) / 2 && stencil !== long) next = Math.sqrt(step * lengthOf(long));
    else if (short && next <= 2 * lengthOf(short) && stencil === long) next = Math.sqrt(step * lengthOf(short));
    if (tries === 0 || (next > step / 1.5 && next < 1.5 * step)) break;
    stencil = yield* line.complete(yield* line.near(next));
    // The edge of the function's domain has turned a longer step back.
    if (stencil && next > step && lengthOf(stencil) <= step) break;
  }
  return short ?? long ?? first;
}

/** A guessed step may be far too long, even if the side on which the function is finite looks straight. */
export function* shortened<Ask, Value extends number | Float64Array>(
  line: Line<Ask, Value>,
  guessed: Stencil<Value>,
): Work<Ask, Stencil<Value>> {
  let stencil = guessed;
  for (let cuts = 0; line.blocked && cuts < CUTS; cuts++) {
    line.blocked = false;
    stencil = (yield* line.complete(yield* line.near(CUT * lengthOf(stencil)))) ?? stencil;
  }
  return stencil;
}

export function lengthOf([{ t }]: Stencil<unknown>): number {
  return Math.abs(t);
}

/** The step that meets the aim along a direction of known curvature. */
export function stepFor(curvature: number, aim: Aim, noise: number): number {
  return Math.min(Math.sqrt(aim.bend * noise) / Math.sqrt(curvature), aim.ceiling);
}

/** The first step of a variable, before anything is known, as a share of its size. It suits a noise of rounding. */
export const FIRST_STEP = 1e-4;
/** While nothing is known of a variable, its step may grow to this many times its size, to make up for odd units. */
export const FIRST_CEILING = 1e9;
/** Later steps stay below this share of the variable's size, unless its first step had to be longer. */
export const CEILING = 0.2;
/** A start may be wrong about a variable's scale by any factor, and so many corrections span them all. */
export const FIRST_TRIES = 6;
