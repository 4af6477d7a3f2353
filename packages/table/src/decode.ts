// From what the caller has to text whose lines end in "\n".
import { TableError } from "./error.js";
import { checkLimit } from "./limits.js";
import type { TableOptions } from "./options.js";

/** How many characters or bytes at the start show what kind of file this is. */
const OPENING = 4096;

const OTHER_FORMATS: [opening: string, name: string][] = [
  ["PK\x03\x04", "a spreadsheet (.xlsx or .ods) or a zip archive"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook (.xls)"],
  ["\x1f\x8b", "a gzip archive"],
  ["%PDF-", "a PDF document"],
  ["\xff\xfe\0\0", "text in UTF-32"],
];

export function textOf(input: unknown, options: TableOptions): string {
  const source = typeof input === "string" ? input : bytesOf(input);
  checkLimit("bytes or characters", source.length);
  const opening = source.slice(0, OPENING);
  refuseOtherFormats(typeof opening === "string" ? opening : String.fromCharCode(...opening));
  const text = (typeof source === "string" ? source : decode(source, options)).replace(/^\ufeff+/, "");
  refuseOtherText(text.slice(0, OPENING), typeof source === "string");
  if (text.includes("\ufffd")) {
    options.onNote?.("Some characters were lost (\ufffd) when the text was decoded. Read the original file's bytes.");
  }
  // A program that writes "\r\n" to a text file on Windows leaves "\r\r\n".
  return text.replace(/\r\r\n|\r\n?/g, "\n");
}

function bytesOf(input: unknown): Uint8Array {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  const type = Object.prototype.toString.call(input).slice("[object ".length, -1);
  if (type.endsWith("ArrayBuffer")) return new Uint8Array(input as ArrayBuffer);
  const hint = ["File", "Blob", "Response"].includes(type) ? ` Pass await ${type.toLowerCase()}.arrayBuffer().` : "";
  throw new TypeError(`readTable takes the text or the bytes of a file, not a value of type ${type}.${hint}`);
}

function refuseOtherFormats(opening: string): void {
  const format = OTHER_FORMATS.find(([start]) => opening.startsWith(start));
  if (format) throw new TableError(`The file is ${format[1]}. Save the table as CSV in UTF-8, and read that.`);
}

function refuseOtherText(opening: string, wasText: boolean): void {
  // A few control characters, such as padding, occur in real tables. One in ten does not.
  const controls = opening.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  if (controls > Math.max(2, opening.length / 10)) {
    const hint = wasText ? " If it was saved as UTF-16, pass its bytes rather than a string." : "";
    throw new TableError(`The file holds binary data, not text.${hint}`);
  }
  const json = /^\s*(\[\s*[[{]|\{\s*")/.test(opening);
  if (json || /^\s*<(!doctype|html|\?xml|table)\b/i.test(opening)) {
    throw new TableError(`The file is ${json ? "JSON" : "HTML or XML"}, not a table of delimited text such as CSV.`);
  }
}

function decode(bytes: Uint8Array, { encoding, onNote }: TableOptions): string {
  const known = markedEncoding(bytes) ?? encoding ?? unmarkedUtf16(bytes);
  const text = decodeAs(known ?? "utf-8", bytes);
  if (text !== undefined) return text;
  if (known) throw new TableError(`The file is not valid ${known}. It may be cut short, or in another encoding.`);

  const western = decodeAs("windows-1252", bytes) as string;
  // Western languages put accented letters between plain ones. Cyrillic, Greek and East Asian words become runs of them.
  const otherScript = /[^\p{ASCII}\s]{4}/u.exec(western);
  const partlyUtf8 = /[\xc2\xc3][\xa0-\xbf]/.exec(western);
  const doubt = otherScript ?? partlyUtf8;
  if (doubt) {
    const line = western.slice(0, doubt.index).split(/\r\n?|\n/).length;
    throw new TableError(
      `The file is not UTF-8, and line ${line} does not look like Windows-1252 either. Save it as UTF-8, or name its ` +
        'encoding, such as "windows-1251" or "shift_jis".',
      { line, remedies: [{ purpose: "read it as Western text anyway", options: { encoding: "windows-1252" } }] },
    );
  }
  onNote?.("The file is not UTF-8, so it was read as Windows-1252.");
  return western;
}

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    // Unless they are streaming, some versions of Node take Windows-1252 for Latin-1, which lacks "€" and "–".
    return decoder.decode(bytes, { stream: decoder.encoding === "windows-1252" });
  } catch {
    return undefined;
  }
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  return first === 0xef && second === 0xbb && third === 0xbf ? "utf-8" : undefined;
}

/** In UTF-16, a digit or a delimiter has one byte of zero, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const opening = bytes.subarray(0, OPENING);
  const [even, odd] = [0, 1].map((side) => opening.filter((byte, k) => byte === 0 && k % 2 === side).length);
  if (Math.abs(odd - even) <= opening.length / 4) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}
