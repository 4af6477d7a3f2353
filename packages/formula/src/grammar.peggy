// The formula language. No rule backtracks over an operand, so parsing takes linear time, and every dead end calls
// `options.fail` with its cause. The trees are the `Term`s of syntax.ts.
{{
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
}}
{
  let depth = 0;
  const call = (name, args, { start, end }) => ({ kind: "call", name, args, start, end });
  const chain = (first, rest) => rest.reduce((left, [name, right]) => call(name, [left, right], right), first);
  const fail = (problem) => options.fail(problem, range());
  const { quote } = options;
}

Start = &{ return options.isConstraint; } @Constraint / Formula

Formula = _ first:Comparison rest:(@TildeSign _ @Comparison)? End { return { first, rest: rest ? [rest] : [] }; }

Constraint = _ first:Sum rest:(@RelationSign _ @Sum)* End { return { first, rest }; }

End = !. / Stray

TildeSign = Tilde { return { sign: "~", ...range() }; }

RelationSign = sign:(Relation / "=" { return "=="; }) { return { sign, ...range() }; }

Comparison = first:Sum rest:(@Relation _ @Sum)? (Relation { fail('Comparisons do not chain; write "(a < b) * (b < c)"'); })?
  { return chain(first, rest ? [rest] : []); }

Sum = first:Product rest:(@("+" / Minus) _ @Product)* { return chain(first, rest); }

Product = first:Factor rest:(@(Times / Divide) _ @Factor)* { return chain(first, rest); }

// Every recursion passes through here.
Factor = Deeper term:Signed { depth--; return term; }

Deeper = "" { if (depth++ > options.maxDepth) fail(`The formula is nested more than ${options.maxDepth} deep`); }

Signed
  = Minus _ term:Factor { return call("0-", [term], range()); }
  / "+" _ @Factor
  / base:Operand _ power:(("^" / "**") _ @Factor / @Superscript _)? { return power ? call("^", [base, power], range()) : base; }

Operand
  = Number
  / name:Name _ "(" _ args:(&")" { return []; } / Argument|1.., "," _|) close:Close
    { if (!close) options.fail(`The parenthesis after ${quote(name.name)} is never closed`, name); return call(name.name, args, name); }
  / name:Name _ "[" index:Index close:"]"?
    { if (!close) fail(`The bracket after ${quote(name.name)} is never closed`); return { kind: "indexed", name: name.name, index, ...range() }; }
  / Name
  / level:Quoted { return { kind: "text", level, ...range() }; }
  / open:("(" { return range(); }) _ term:Comparison close:Close
    { if (!close) options.fail("This parenthesis is never closed", open); return term; }
  / !. { fail(input.trim() ? "The formula ends too early" : "The formula is empty"); }
  / [)*/^,~=<>] { fail(`Expected a number, a name or "(" before "${text()}"`); }
  / Stray

Argument = label:(@Name _ "=" !"=" _)? term:Comparison { return label ? { ...term, label } : term; }

Index = _ @(Backticked / Quoted) _ &"]" / raw:$[^\]\r\n]* { return raw.trim(); }

Close = ")" { return true; } / !. { return false; } / Stray

Number = digits:$([0-9]+ ("." [0-9]*)? / "." [0-9]+) exponent:("e"i sign:("+" / Minus)? power:$[0-9]+ { return `e${sign ?? ""}${power}`; })? {
  const value = Number(digits + (exponent ?? ""));
  if (value === Infinity) fail(`The number ${quote(text())} is too large`);
  return { kind: "number", value, ...range() };
}

Superscript = minus:"⁻"? digits:[⁰¹²³⁴⁵⁶⁷⁸⁹]+ {
  const value = Number(digits.map((digit) => SUPERSCRIPTS.indexOf(digit)).join(""));
  return { kind: "number", value: minus ? -value : value, ...range() };
}

Name = name:($("."? [\p{L}_] [\p{L}\p{M}0-9₀-₉_.]*) / Backticked) { return { kind: "name", name, ...range() }; }

Backticked = "`" @$[^`\r\n]+ "`"

Quoted = ["“] @$[^"”\r\n]* ["”] / ['‘] @$[^'’\r\n]* ['’]

// Whatever stands where an operator should.
Stray
  = ")" { fail("This parenthesis was never opened"); }
  / "," &[0-9] { fail("Unexpected comma; write decimals with a point, and no thousands separator"); }
  / Tilde { fail(`Unexpected "${text()}". It may stand once between the two sides of a model. To compare, write "=="`); }
  / [[\]{}] { fail(`Unexpected "${text()}"; group with round parentheses`); }
  / ['"‘’“”`] { fail("Unexpected quotation mark; put a name with spaces between two backticks"); }
  / (Number / Name / "(") { fail(`Expected an operator, such as "*", before ${quote(text())}`); }
  / [^]u { fail(`Unexpected character "${text()}" (U+${text().codePointAt(0).toString(16).toUpperCase().padStart(4, "0")})`); }

// With the forms that word processors, PDFs and web pages put in their place.
Minus = [-\u2010-\u2014\u2212] { return "-"; }
Times = [*×·⋅∙∗] { return "*"; }
Divide = [/÷∕⁄] { return "/"; }
Tilde = [~∼˜=]
Relation = "<=" / ">=" / "==" / "!=" / "<" / ">" / "≤" { return "<="; } / "≥" { return ">="; } / "≠" { return "!="; }
_ = [\t-\r\p{Z}\u200B\u2060\uFEFF]*
