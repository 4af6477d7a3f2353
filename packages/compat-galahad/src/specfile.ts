import { checkValue, describe, suggest } from "@arcopt/core";
import { type ArcControl, CONTROLS, SUBPACKAGES } from "./control.js";

const TRUE = /^(on|true|\.true\.|t|yes|y|)$/i;
const FALSE = /^(off|false|\.false\.|f|no|n)$/i;
/** Fortran's reals: the exponent's letter may be D, or be left out before a sign. */
const REAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[de]([+-]?\d+)|([+-]\d+))?$/i;

function decode(specfile: string | Uint8Array): string {
  if (typeof specfile === "string") return specfile;
  if (!ArrayBuffer.isView(specfile)) {
    throw new TypeError(`specfile must be the file's text or bytes, not ${describe(specfile)}.`);
  }
  const mark = specfile[0] * 256 + specfile[1];
  return new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(specfile);
}

function readValue(place: string, word: string, type: string): number | boolean | string {
  if (type === "string") return word;
  if (type === "boolean") {
    if (TRUE.test(word) || FALSE.test(word)) return TRUE.test(word);
    throw new RangeError(`${place} must be yes or no, not "${word}".`);
  }
  const [, digits, exponent, bare] = REAL.exec(word) ?? [];
  if (digits) return Number(`${digits}e${exponent ?? bare ?? 0}`);
  throw new RangeError(`${place} must be a number such as 5 or 1.0D-5, not "${word}".`);
}

function readCommand(place: string, keyword: string, word: string): Partial<ArcControl> {
  const controls = Object.entries(CONTROLS);
  const found = controls.find(([, control]) => control.keyword === keyword);
  if (!found) {
    const nearest = suggest(
      keyword,
      controls.flatMap(([, control]) => control.keyword ?? []),
    );
    throw new TypeError(`${place}: unknown keyword "${keyword}".${nearest ? ` Did you mean "${nearest}"?` : ""}`);
  }
  const [name, { rule, initial }] = found;
  let value = readValue(`${place}: ${keyword}`, word, rule.type);
  if (typeof initial === "string" && word.toLowerCase() === initial.toLowerCase()) value = initial;
  checkValue(`${place}: ${keyword}`, value, rule);
  return { [name]: value };
}

/** The controls that the `BEGIN ARC` block sets. Blocks of other programs, and text between blocks, are passed over. */
export function parseSpecfile(specfile: string | Uint8Array): Partial<ArcControl> {
  const text = decode(specfile);
  if (text.includes("\0")) {
    throw new RangeError("The specfile has a NUL character. If it is UTF-16, pass its bytes with a byte-order mark.");
  }
  let changes: Partial<ArcControl> | undefined;
  let block: string | undefined;
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
    const place = `Line ${index + 1} of the specfile`;
    // A comment starts at ! or *, outside quotes. White space includes the byte-order mark.
    const command = (/^(?:"[^"]*"|'[^']*'|[^!*])*/.exec(line)?.[0] ?? "").trim();
    if (command === "") continue;
    const [first, second = ""] = command.split(/\s+/);
    const keyword = first.toLowerCase();
    if (keyword === "begin") {
      if (block === "arc") throw new RangeError(`${place}: BEGIN comes before the END of the ARC block.`);
      block = second.toLowerCase();
      if (block === "arc" && changes) throw new RangeError(`${place}: there is a second ARC block. Merge the two.`);
      if (block === "arc") changes = {};
    } else if (keyword === "end") block = undefined;
    else if (block === "arc")
      changes = { ...changes, ...readCommand(place, keyword, command.slice(first.length).trim()) };
    else if (block && SUBPACKAGES.includes(block)) {
      throw new TypeError(`${place}: ${keyword} is a control of ${block.toUpperCase()}, and those are not supported.`);
    }
  }
  if (block === "arc") throw new RangeError("The specfile's ARC block has no END.");
  if (!changes) throw new RangeError("The specfile has no line BEGIN ARC. (This argument is its text, not its name.)");
  return changes;
}
