import fc from "fast-check";
import { expect, test } from "vitest";
import { arc_initialize, arc_read_specfile } from "../src/index.js";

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
  [block("maximum-number-of-iterations 2.5"), /Line 2 .* whole number/],
  [block("maximum-number-of-iterations 1 000"), /not "1 000"/],
  [block("minimum-step-allowed 1,5"), /not "1,5"/],
  [block("minimum-step-allowed"), /must be a number/],
  [block("sub-problem-direct maybe"), /yes or no/],
  [block("advanced-start 5"), /advanced-start .* not supported/],
  [`${block()}\nBEGIN GLRT\nprint-level 1\nEND`, /Line 4 .* GLRT/],
  [`${block()}\n${block()}`, /second ARC block/],
  ["BEGIN ARC\nprint-level 1", /no END/],
  ["RUNARC.SPC", /not its name/],
  [Buffer.from(sample, "utf16le"), /UTF-16/],
  [undefined, /text or bytes/],
])("a bad specfile is refused (%#)", (specfile, message) => expect(() => read(specfile)).toThrow(message));

test("an error leaves the controls unchanged", () => {
  const { control } = arc_initialize();
  expect(() => arc_read_specfile(control, block("print-level 1", "norm-used 7"))).toThrow(/norm-used/);
  expect(control).toEqual(defaults);
});
