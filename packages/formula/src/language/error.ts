import { suggest } from "@arcopt/core";

/** A stretch of a formula's text, in UTF-16 units. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** How much of the line is quoted on each side of a mistake. */
const CONTEXT = 40;

/** A mistake in a formula. The message quotes the text and points at the mistake. */
export class FormulaError extends RangeError {
  override readonly name = "FormulaError";
  /** What is wrong, without the quotation. */
  readonly reason: string;
  /** The index in the text at which the mistake begins, from 0. */
  readonly position: number;
  /** How many characters it covers; 0 where something is missing. */
  readonly length: number;

  constructor(reason: string, text: string, position: number, length: number) {
    const before = text.slice(Math.max(0, position - CONTEXT), position).replace(/^.*[\r\n]/s, "");
    const after = text.slice(position, position + CONTEXT).replace(/[\r\n].*$/s, "");
    const marks = "^".repeat(Math.max(1, Math.min(length, after.length)));
    const quotation = `  ${(before + after).replace(/\s/g, " ")}\n  ${" ".repeat(before.length)}${marks}`;
    const sentence = /[.?]$/.test(reason) ? reason : `${reason}.`;
    super(`${sentence} At position ${position} of the formula:\n${quotation}`);
    this.reason = sentence;
    this.position = position;
    this.length = length;
  }
}

/** The function with which every stage reports a mistake in `text`. */
export type Fail = (reason: string, where: Span) => never;

export function failIn(text: string): Fail {
  return (reason, { start, end }) => {
    throw new FormulaError(reason, text, start, end - start);
  };
}

/** A piece of the user's text in quotation marks, cut short if it is long. */
export function quote(text: string): string {
  return `"${text.length > 2 * CONTEXT ? `${text.slice(0, 2 * CONTEXT)}…` : text}"`;
}

/** Comparing two names takes time in proportion to the product of their lengths, so longer ones get no suggestion. */
const MAX_COMPARED = 100;

/** A sentence that offers the candidate nearest to a mistyped name, if one is near. */
export function didYouMean(name: string, candidates: readonly string[]): string | undefined {
  const isShort = (text: string) => text.length <= MAX_COMPARED;
  const nearest = isShort(name) ? suggest(name, candidates.filter(isShort)) : undefined;
  return nearest && `Did you mean ${quote(nearest)}?`;
}
