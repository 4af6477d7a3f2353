import type { BoundConstraint, NamedConstraint } from "./constraints.js";

/** Numbers by name. */
export type Named<Name extends string = string> = Record<Name, number>;

/** All that is known of one parameter before the fit. */
export interface Parameter {
  readonly name: string;
  /** For a parameter such as `a[treated]`, the name `a` that all levels share. Otherwise its own name. */
  readonly family: string;
  /** The start, inside the bounds, or the value at which it is held. It is NaN while no start has been found. */
  readonly value: number;
  readonly isFixed: boolean;
  readonly lower: number;
  readonly upper: number;
}

/** Goes between the caller's names and the solver's vector, which holds only the free parameters. */
export class Parameters {
  readonly names: string[];
  readonly free: string[];
  /** With the parameters whose bounds are equal. */
  readonly fixed: Map<string, number>;
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private bound?: BoundConstraint[];

  /** If `positional`, the caller's functions take an array in place of an object. */
  constructor(
    readonly all: readonly Parameter[],
    private readonly conditions: readonly NamedConstraint[] = [],
    readonly positional = false,
  ) {
    const free = all.filter(({ isFixed }) => !isFixed);
    this.names = all.map(({ name }) => name);
    this.free = free.map(({ name }) => name);
    this.fixed = new Map(all.filter(({ isFixed }) => isFixed).map(({ name, value }) => [name, value]));
    this.start = Float64Array.from(free, ({ value }) => value);
    this.lower = Float64Array.from(free, ({ lower }) => lower);
    this.upper = Float64Array.from(free, ({ upper }) => upper);
  }

  /** The constraints, as functions of the free parameters. */
  get constraints(): readonly BoundConstraint[] {
    this.bound ??= this.conditions.map(({ text, bind }) => ({ ...bind(this.free, this.fixed), name: text }));
    return this.bound;
  }

  /** Every parameter by name: the free ones from `x`, and the fixed ones at their values. */
  named(x: ArrayLike<number>): Named {
    let next = 0;
    return Object.fromEntries(this.all.map(({ name, isFixed, value }) => [name, isFixed ? value : x[next++]]));
  }

  /** Every parameter, in the form that the caller's functions take. */
  argument(x: ArrayLike<number>): Named | number[] {
    return this.positional ? Object.values(this.named(x)) : this.named(x);
  }

  /** The same parameters with another start, which is moved inside the bounds. Those that are `held` become fixed. */
  startingAt(x: ArrayLike<number>, held: readonly string[] = []): Parameters {
    const values = this.named(x);
    const moved = this.all.map((parameter) => ({
      ...parameter,
      value: clamp(values[parameter.name], parameter),
      isFixed: parameter.isFixed || held.includes(parameter.name),
    }));
    return new Parameters(moved, this.conditions, this.positional);
  }
}

export function clamp(value: number, { lower, upper }: { lower: number; upper: number }): number {
  return Math.min(Math.max(value, lower), upper);
}
