// Reads what the caller says about the parameters.
import { checkValue, describe, is, isList, type Rule } from "@arcopt/core";
import { readConstraints } from "./constraints.js";
import { didYouMean } from "./names.js";
import { clamp, type Named, type Parameter, Parameters } from "./parameters.js";

/** The parameters of a fit: those of `start`, and those of `fixed`. */
export interface ParameterOptions<Name extends string, Fixed extends string> {
  /** A first guess for each parameter. */
  start: Readonly<Named<Name>>;
  /** Parameters that are held at a value. A name here may be left out of `start`. */
  fixed?: Readonly<Named<Fixed>>;
  /** Bounds by name, or one number for all. The model is never evaluated outside them. */
  lower?: number | Readonly<Partial<Named<NoInfer<Name | Fixed>>>>;
  upper?: number | Readonly<Partial<Named<NoInfer<Name | Fixed>>>>;
  /** Relations that the estimates must keep, such as `"alpha + beta <= 1"`. */
  constraints?: string | readonly string[];
}

/** The parameters of a formula: every name in it that is not a column. A number for `a` serves all of `a[group]`. */
export interface FormulaParameterOptions<Name extends string, Fixed extends string>
  extends Pick<ParameterOptions<string, string>, "lower" | "upper" | "constraints"> {
  /** A first guess for any of the parameters. The fit searches for the rest. */
  start?: Readonly<Named<Name>>;
  /** Parameters that are held at a value. */
  fixed?: Readonly<Named<Fixed>>;
}

export const PARAMETER_RULES = { start: null, fixed: null, lower: null, upper: null, constraints: null };

const BOUND: Rule = { type: "number", expected: "a number", test: (value: number) => !Number.isNaN(value) };

/** A parameter that the model has. */
export type Identity = Pick<Parameter, "name" | "family">;

/** One of the options that give numbers by name. */
class ByName {
  readonly names: string[];
  private readonly values: Map<string, number>;

  constructor(
    readonly option: string,
    given: unknown,
    rule: Rule,
  ) {
    if (typeof given !== "object" || given === null || isList(given) || given instanceof Map) {
      throw new TypeError(`${option} must give numbers by name, as in { a: 1, b: 0.5 }, not ${describe(given)}.`);
    }
    const entries = Object.entries(given).filter(([, value]) => value !== undefined);
    for (const [name, value] of entries) checkValue(`${option}.${name}`, value, rule);
    this.names = entries.map(([name]) => name);
    this.values = new Map(entries.map(([name, value]) => [name.normalize(), value]));
  }

  /** A number for the parameter itself goes before one for its family. */
  of({ name, family }: Identity): number | undefined {
    return this.values.get(name.normalize()) ?? this.values.get(family.normalize());
  }

  /** The first name that is neither one of the parameters nor a family of them, with a guess at what was meant. */
  stranger(parameters: readonly Identity[]): { name: string; hint: string } | undefined {
    const known = new Set(parameters.flatMap(({ name, family }) => [name.normalize(), family.normalize()]));
    const name = this.names.find((given) => !known.has(given.normalize()));
    return name === undefined ? undefined : { name, hint: didYouMean(name, [...known]) };
  }
}

/** The options about parameters, checked, before it is known which parameters the model has. */
export class GivenParameters {
  /** In the order of `start`, then of `fixed`. */
  readonly names: string[];
  private readonly start: ByName;
  private readonly fixed: ByName;

  constructor(private readonly options: FormulaParameterOptions<string, string>) {
    const { start = {}, fixed = {} } = options;
    this.start = new ByName("start", start, is.finite);
    this.fixed = new ByName("fixed", fixed, is.finite);
    this.names = [...new Set([...this.start.names, ...this.fixed.names])];
  }

  /** The parameters of a function, which has those that the caller names. */
  ofFunction(positional = false): Parameters {
    if (this.options.start === undefined) {
      throw new TypeError("start must give numbers by name, as in { a: 1, b: 0.5 }. Only a formula needs no start.");
    }
    const identities = this.names.map((name) => ({ name, family: name }));
    return this.settle(identities, positional);
  }

  /** The parameters of a formula. Those that the caller names come first, in the caller's order. */
  ofFormula(used: readonly Identity[]): Parameters {
    for (const given of [this.start, this.fixed]) {
      const { name, hint } = given.stranger(used) ?? {};
      if (name !== undefined)
        throw new RangeError(`${given.option} names "${name}", which the formula does not use.${hint}`);
    }
    const mentioned = this.names.flatMap((given) =>
      used.filter(({ name, family }) => [name.normalize(), family.normalize()].includes(given.normalize())),
    );
    return this.settle([...new Set([...mentioned, ...used])]);
  }

  private settle(identities: readonly Identity[], positional = false): Parameters {
    const lowerOf = this.bounds("lower", identities, -Infinity);
    const upperOf = this.bounds("upper", identities, Infinity);
    const all = identities.map((identity): Parameter => {
      const { name } = identity;
      const [lower, upper, held] = [lowerOf(identity), upperOf(identity), this.fixed.of(identity)];
      if (lower > upper || lower === Infinity || upper === -Infinity) {
        throw new RangeError(
          `No value of "${name}" lies between its lower bound ${lower} and its upper bound ${upper}.`,
        );
      }
      if (held !== undefined && (held < lower || held > upper)) {
        throw new RangeError(`"${name}" is fixed at ${held}, outside its bounds ${lower} and ${upper}.`);
      }
      const value = lower === upper ? lower : clamp(held ?? this.start.of(identity) ?? NaN, { lower, upper });
      return { ...identity, value, isFixed: held !== undefined || lower === upper, lower, upper };
    });
    if (all.every(({ isFixed }) => isFixed)) {
      throw new RangeError("The model must have at least one parameter that is not fixed.");
    }
    const names = all.map(({ name }) => name);
    return new Parameters(all, readConstraints(this.options.constraints, names), positional);
  }

  private bounds(option: "lower" | "upper", identities: readonly Identity[], otherwise: number) {
    const { [option]: given = otherwise } = this.options;
    if (typeof given === "number") {
      checkValue(option, given, BOUND);
      return () => given;
    }
    const bounds = new ByName(option, given, BOUND);
    const { name, hint } = bounds.stranger(identities) ?? {};
    if (name !== undefined) throw new RangeError(`${option} names "${name}", which is not a parameter.${hint}`);
    return (identity: Identity) => bounds.of(identity) ?? otherwise;
  }
}
