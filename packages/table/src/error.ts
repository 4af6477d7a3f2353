import type { TableOptions } from "./options.js";

/** Options that settle a doubt, and the words that complete "pass these options to …". */
export type Remedy = { purpose: string; options: TableOptions };

/** The longest piece of a file that a message repeats. */
const QUOTED_LENGTH = 60;

/** A file that cannot be read, or that can be read in more than one way. */
export class TableError extends Error {
  override readonly name = "TableError";
  /** The message without its advice on options. */
  readonly reason: string;
  /** The line at fault, counting from 1. */
  readonly line?: number;
  /** The name of the column at fault. */
  readonly column?: string;
  /** Ways to go on. Read the file again with the `options` of one of them added to your own. */
  readonly remedies: readonly { purpose: string; options: TableOptions }[];

  /** @internal */
  constructor(reason: string, details: { line?: number; column?: string; remedies?: Remedy[] } = {}) {
    const { line, column, remedies = [] } = details;
    const advice = remedies.map(({ purpose, options }) => `${spell(options)} to ${purpose}`);
    super(advice.length > 0 ? `${reason} Pass ${advice.join(", or ")}.` : reason);
    this.reason = reason;
    this.line = line;
    this.column = column;
    this.remedies = remedies;
  }
}

function spell(options: TableOptions): string {
  return Object.entries(options)
    .map(([name, value]) => `${name}: ${shorten(JSON.stringify(value), 3 * QUOTED_LENGTH)}`)
    .join(" and ");
}

function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** A piece of the file, as a message shows it. */
export function quote(text: string): string {
  return JSON.stringify(shorten(text, QUOTED_LENGTH));
}

export function skipping(line: number, { skipLines = [] }: TableOptions): Remedy {
  return { purpose: `leave out line ${line}`, options: { skipLines: [...skipLines, line] } };
}

export function headerAt(line: number): Remedy {
  return { purpose: `take the names from line ${line}`, options: { headerLine: line } };
}
