import { FIRST_INPUT, type Program, Relation, relationOf, type WideCall } from "./program.js";
import { Code, instructionSet } from "./rules.js";

/** A program, evaluated at one point. Each instruction keeps its derivatives by its two operands for the sweeps. */
export class Tape {
  /** Whether the point lies exactly on a kink or on the edge of a branch. */
  tied = false;
  /** Whether some value or derivative is not finite. */
  singular = false;
  private readonly rules = instructionSet().rules;

  constructor(readonly program: Program) {}

  /**
   * Evaluates every instruction, and says whether the function takes this path at `point`. At an exact kink of `abs`,
   * `max` or `min`, the derivative stays that of the side on which the last point lay.
   */
  forward(point: Float64Array): boolean {
    const { codes, first, left, right, byLeft, byRight, values, varies, wide } = this.program;
    const { rules } = this;
    for (let j = 0; j < point.length; j++) values[FIRST_INPUT + j] = point[j];
    this.tied = false;
    // Zero times a number that is not finite is NaN, so one sum watches them all.
    let watch = 0;
    for (let k = 0, calls = 0; k < codes.length; k++) {
      const a = values[left[k]];
      const b = values[right[k]];
      const code = codes[k];
      if (code === Code.Add) {
        values[first + k] = byLeft[k] * a + byRight[k] * b;
        continue;
      }
      let y = 0;
      switch (code) {
        case Code.Multiply:
          y = a * b;
          byLeft[k] = b;
          byRight[k] = a;
          break;
        case Code.Divide: {
          const inverse = 1 / b;
          y = a / b;
          byLeft[k] = inverse;
          byRight[k] = -y * inverse;
          watch += 0 * (y * inverse);
          break;
        }
        case Code.Exp:
          y = Math.exp(a);
          byLeft[k] = y;
          break;
        case Code.Log:
          y = Math.log(a);
          byLeft[k] = 1 / a;
          break;
        case Code.Sqrt:
          y = Math.sqrt(a);
          byLeft[k] = 0.5 / y;
          watch += 0 * byLeft[k];
          break;
        case Code.Abs:
          y = Math.abs(a);
          if (a === 0) this.tied = true;
          else byLeft[k] = a < 0 ? -1 : 1;
          break;
        case Code.Max:
        case Code.Min:
          y = code === Code.Max ? Math.max(a, b) : Math.min(a, b);
          if (a === b) this.tied = true;
          else {
            byLeft[k] = y === a ? 1 : 0;
            byRight[k] = 1 - byLeft[k];
          }
          break;
        case Code.Pair:
          continue;
        case Code.Wide:
          y = this.forwardWide(k, wide[calls++]);
          watch += 0 * (byLeft[k - 1] + byRight[k - 1] + byRight[k]);
          break;
        default: {
          const rule = rules[code];
          y = rule.value(a, b, 0);
          byLeft[k] = varies[left[k]] ? rule.first(0)(a, b, 0, y) : 0;
          byRight[k] = varies[right[k]] ? rule.first(1)(a, b, 0, y) : 0;
          // The table gives the tip of this cone the slope 0, which would lose the curvature of its square.
          if (y === 0 && rule.operation === "hypot") byLeft[k] = NaN;
          watch += 0 * (byLeft[k] + byRight[k]);
        }
      }
      values[first + k] = y;
      watch += 0 * y;
    }
    this.singular = watch !== 0;
    return this.guardsHold();
  }

  private forwardWide(k: number, { operands, value, rule }: WideCall): number {
    const { values, varies, byLeft, byRight } = this.program;
    const given = operands.map((slot) => values[slot]);
    const y = value(...given);
    if (rule) {
      const by = (i: number) => (varies[operands[i]] ? rule.first(i)(given[0], given[1], given[2], y) : 0);
      [byLeft[k - 1], byRight[k - 1], byLeft[k], byRight[k]] = [by(0), by(1), 1, by(2)];
    } else byLeft[k] = 1;
    return y;
  }

  private guardsHold(): boolean {
    const { guards, values, varies } = this.program;
    for (let k = 0; k < guards.length; k += 3) {
      const a = guards[k];
      const b = guards[k + 1];
      const relation = relationOf(values[a], values[b]);
      if ((relation & guards[k + 2]) === 0) return false;
      if (relation === Relation.Equal && a !== b && guards[k + 2] < Relation.Whole && varies[a] | varies[b]) {
        this.tied = true;
      }
    }
    return true;
  }

  /** Whether the outputs are the `expected` ones, to within a relative `tolerance`. */
  gives(expected: Float64Array, tolerance: number): boolean {
    const { outputs, values } = this.program;
    if (outputs.length !== expected.length) return false;
    for (let i = 0; i < outputs.length; i++) if (!isClose(values[outputs[i]], expected[i], tolerance)) return false;
    return true;
  }
}

export function isClose(a: number, b: number, tolerance: number): boolean {
  return Object.is(a, b) || (Number.isFinite(b) && Math.abs(a - b) <= tolerance * Math.abs(b));
}
