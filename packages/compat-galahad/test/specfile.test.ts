import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { arc_initialize, arc_read_specfile } from "../src/index.js";

beforeEach(() => void vi.spyOn(console, "warn").mockImplementation(() => {}));
afterEach(() => vi.restoreAllMocks());

const defaults = arc_initialize().control;
function read(specfile) {
  const { control } = arc_initialize();
  arc_read_specfile(control, specfile);
  return control;
}
const block = (...lines) => ["BEGIN ARC", ...lines, "END"].join("\n");

const sample = `BEGIN ARC SPECIFICATIONS
! print-level 3
  maximum-number-of-iterations 250 ! enough
  absolute-gradient-accuracy-required 1.0D-7 * tight

  norm-used -1
  sub-problem-direct
  quadratic-ratio-test .TRUE.
  hessian-available no
  alive-filename ALIVE.d
END ARC SPECIFICATIONS
Notes between blocks.
BEGIN RUNARC SPECIFICATIONS
  write-solution yes
END
BEGIN RQS
! nothing is set
END
`;

test.each([
  ["as it is", sample],
  ["CRLF", sample.replaceAll("\n", "\r\n")],
  ["CR", sample.replaceAll("\n", "\r")],
  ["a byte-order mark", `\ufeff${sample}`],
  ["upper case", sample.toUpperCase()],
  ["lower case", sample.toLowerCase()],
  ["tabs", sample.replaceAll(" ", "\t")],
  ["UTF-8 bytes", Buffer.from(`\ufeff${sample}`)],
  ["UTF-16LE bytes", Buffer.from(`\ufeff${sample}`, "utf16le")],
  ["UTF-16BE bytes", Buffer.from(`\ufeff${sample}`, "utf16le").swap16()],
])("a specfile reads the same: %s", (_, specfile) => {
  const changes = { maxit: 250, stop_g_absolute: 1e-7, norm: -1, subproblem_direct: true, quadratic_ratio_test: true };
  expect(read(specfile)).toEqual({ ...defaults, ...changes, hessian_available: false });
  expect(console.warn).not.toHaveBeenCalled();
});

test("every Fortran spelling of a real gives the same number", () => {
  const weight = (word) => read(block(`initial-regularization-weight ${word}`)).initial_weight;
  const spelling = fc.constantFrom("D", "d", "E", "e", "");
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(number, spelling, (value, letter) => weight(value.toExponential().replace("e", letter)) === value),
  );
  expect(["1.D2", ".5", "+3", "2."].map(weight)).toEqual([100, 0.5, 3, 2]);
});

test("a quoted prefix keeps its case, spaces and comment marks", () => {
  expect(read(block('output-line-prefix "* Arc: " ! shown')).prefix).toBe('"* Arc: "');
});

test.each([
  [block("maximum-number-of-iteration 5"), /Line 2 .* Did you mean "maximum-number-of-iterations"/],
  [block("retrospective-regularization no"), /unknown keyword/],
  [block("maximum-number-of-iterations 2.5"), /Line 2 .* whole number/],
  [block("maximum-number-of-iterations = 5"), /not "="/],
  [block("minimum-step-allowed 1,5"), /not "1,5"/],
  [block("minimum-step-allowed"), /must be a number/],
  [block("norm-used 42"), /from -3 to 10/],
  [block("sub-problem-direct maybe"), /yes or no/],
  [block(`${"a".repeat(1e5)} 1`), /^.{0,200}$/],
  [`${block()}\nBEGIN GLRT\nprint-level 1\nEND`, /Line 4 .* GLRT, and has no effect/],
  [`${block()}\n${block("print-level 1")}`, /only the first/],
  ["print-level 1\n", /no line BEGIN ARC/],
  ["! print-level 1", /no line BEGIN ARC/],
  ["", /no line BEGIN ARC/],
])("what cannot be used is skipped, with a warning (%#)", (specfile, message) => {
  const { control } = arc_initialize();
  const warnings = arc_read_specfile(control, specfile);
  expect([control, warnings]).toEqual([defaults, [expect.stringMatching(message)]]);
  expect(console.warn.mock.calls).toEqual([[`ARC: ${warnings[0]}`]]);
});

test.each([
  ["words after the value", block("print-level 1 at most")],
  ["a comment that touches the value", block("print-level 1!high")],
  ["no END", "BEGIN ARC\nprint-level 1"],
  ["a longer END", "BEGIN ARC\nprint-level 1\nENDARC\nprint-level 2"],
  ["a block before it that has no END", `BEGIN RUNARC\nprint-level 2\n${block("print-level 1")}`],
  ["a command given twice", block("print-level 2", "print-level 1")],
])("a specfile is read with %s", (_, specfile) => {
  expect(read(specfile)).toEqual({ ...defaults, print_level: 1 });
  expect(console.warn).not.toHaveBeenCalled();
});

test("a number with a space in it is read up to there, with a warning", () => {
  expect(read(block("maximum-number-of-iterations 1 000")).maxit).toBe(1);
  expect(console.warn.mock.calls).toEqual([[expect.stringMatching(/read as 1, without the "000"/)]]);
});

test("the commands after a skipped one count, and the error device silences the warning", () => {
  const control = read(block("nonsense 1", "advanced-start 5", "mi28-r-entry-size 3", "error-printout-device 0"));
  expect(control).toEqual({ ...defaults, advanced_start: 5, mi28_rsize: 3, error: 0 });
  expect(console.warn).not.toHaveBeenCalled();
});

test.each([
  ["RUNARC.SPC", /not its name/],
  [Buffer.from(sample, "utf16le"), /UTF-16/],
  [undefined, /text or bytes/],
])("what is no specfile is refused (%#)", (specfile, message) => expect(() => read(specfile)).toThrow(message));
