// Reads a specfile as GALAHAD does: a command that cannot be used is skipped with a warning, and the rest is read.
import { describe, suggest } from "@arcopt/core";
import { CONTROLS, type OwnControls } from "./control.js";

const TRUE = /^(on|true|\.true\.|t|yes|y|)$/i;
const FALSE = /^(off|false|\.false\.|f|no|n)$/i;
/** Fortran's reals: the exponent's letter may be D or Q, or be left out before a sign. */
const REAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[deq]([+-]?\d+)|([+-]\d+))?$/i;
const INFINITY = /^([+-]?)inf(inity)?$/i;
/** A keyword, a value that may be quoted, and what follows up to a comment. White space includes the byte-order mark. */
const COMMAND = /^\s*([^\s!*]*)\s*("[^"]*"|'[^']*'|[^\s!*]*)([^!*]*)/;
/** The blocks of the packages that GALAHAD's ARC calls, and of those that they call, as in `RQS` or `PSLS-SLS`. */
const SUBPACKAGE = /^(rqs|glrt|dps|psls|lms|prec-lms|sha|sls|ir)(-|$)/;
/** GALAHAD's keywords are no longer than this, so a message quotes no more. */
const LONGEST_WORD = 50;

const KEYWORDS = new Map(
  Object.entries(CONTROLS).flatMap(([name, { keyword }]) => (keyword ? [[keyword, name as keyof OwnControls]] : [])),
);

export interface Specifications {
  changes: Partial<OwnControls>;
  warnings: string[];
}

function decode(specfile: string | Uint8Array): string {
  if (typeof specfile === "string") return specfile;
  if (!ArrayBuffer.isView(specfile)) {
    throw new TypeError(`specfile must be the file's text or bytes, not ${describe(specfile)}.`);
  }
  const mark = specfile[0] * 256 + specfile[1];
  return new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(specfile);
}

function linesOf(specfile: string | Uint8Array): string[] {
  const text = decode(specfile);
  if (text.includes("\0")) {
    throw new RangeError("The specfile has a NUL character. If it is UTF-16, pass its bytes with a byte-order mark.");
  }
  const lines = text.split(/\r\n|\r|\n/);
  if (typeof specfile === "string" && lines.length === 1 && !/^\s*($|[!*]|begin\s)/i.test(text)) {
    throw new RangeError(`specfile must be the file's text, not its name. Read "${shorten(text)}" first.`);
  }
  return lines;
}

const shorten = (word: string): string => (word.length > LONGEST_WORD ? `${word.slice(0, LONGEST_WORD)}…` : word);

/** The value that a word stands for, or `undefined` if it is none of that type. */
function readValue(word: string, type: string): number | boolean | string | undefined {
  if (type === "string") return word;
  if (type === "boolean") return TRUE.test(word) ? true : FALSE.test(word) ? false : undefined;
  const [, digits, exponent, bare] = REAL.exec(word) ?? [];
  if (digits) return Number(`${digits}e${exponent ?? bare ?? 0}`);
  return INFINITY.test(word) ? (word.startsWith("-") ? -Infinity : Infinity) : undefined;
}

/** Carries out one command of the ARC block. Gives a warning if there is one. */
function assign(changes: Partial<OwnControls>, keyword: string, word: string, rest: string): string | undefined {
  const name = KEYWORDS.get(keyword);
  if (!name) {
    const nearest = suggest(shorten(keyword), KEYWORDS.keys());
    return `the unknown keyword "${shorten(keyword)}" is skipped.${nearest ? ` Did you mean "${nearest}"?` : ""}`;
  }
  const { rule, initial } = CONTROLS[name];
  const value = readValue(word, rule.type);
  if (value === undefined || rule.test?.(value as never) === false) {
    const expected = rule.type === "boolean" ? "yes or no" : rule.expected;
    return `${keyword} is skipped, since it must be ${expected}, not "${shorten(word)}".`;
  }
  const unchanged = typeof initial === "string" && word.toLowerCase() === initial.toLowerCase();
  Object.assign(changes, { [name]: unchanged ? initial : value });
  // Words after a value are a remark, but digits may be the rest of a number such as 1 000.
  if (/^\s*(\d|[de][+-]?\d)/i.test(rest))
    return `${keyword} is read as ${word}, without the "${shorten(rest.trim())}" after it.`;
}

/** The controls that the first `BEGIN ARC` block sets. Other programs' blocks, and text between blocks, are passed over. */
export function parseSpecfile(specfile: string | Uint8Array): Specifications {
  const changes: Partial<OwnControls> = {};
  const warnings: string[] = [];
  let block = "";
  let found = false;
  for (const [index, line] of linesOf(specfile).entries()) {
    const [, first, word, rest] = COMMAND.exec(line) as RegExpExecArray;
    if (first === "") continue;
    const keyword = first.toLowerCase();
    let warning: string | undefined;
    if (keyword.startsWith("end")) block = "";
    else if (block === "arc") warning = assign(changes, keyword, word, rest);
    else if (keyword === "begin" && found && word.toLowerCase() === "arc") {
      block = "";
      warning = "this ARC block is skipped, since only the first is read.";
    } else if (keyword === "begin") {
      block = word.toLowerCase();
      found ||= block === "arc";
    } else if (SUBPACKAGE.test(block)) {
      warning = `${shorten(keyword)} is a control of ${shorten(block).toUpperCase()}, and has no effect here.`;
    }
    if (warning) warnings.push(`Line ${index + 1} of the specfile: ${warning}`);
  }
  if (!found) warnings.push("The specfile has no line BEGIN ARC, so it changes no control.");
  return { changes, warnings };
}
