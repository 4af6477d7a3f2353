import { Algebra } from "../graph/algebra.js";
import { Graph, type Node } from "../graph/graph.js";
import { simplify } from "../graph/simplify.js";
import { type Definition, type Flags, matchArguments } from "./definition.js";
import { didYouMean, type Fail, quote } from "./error.js";
import { DEFINITIONS, definitionNamed } from "./functions.js";
import type { Leaf, Names } from "./names.js";
import type { Term } from "./syntax.js";

interface Call {
  readonly kind: "call";
  readonly definition: Definition;
  /** For each operand, in the order of the text, its place among the function's parameters. */
  readonly places: readonly number[];
  readonly flags: Flags;
}

/** One step of an expression in postfix order, which no later stage needs recursion to read. */
export type Step = Leaf | Call;

export type NamedLeaf = Exclude<Leaf, { kind: "number" }>;

const NO_FLAGS: Flags = { log: false, upper: false };

type CallTerm = Extract<Term, { kind: "call" }>;

/** Gives a meaning to every name and call of a tree. */
export function stepsOf(root: Term, names: Names, fail: Fail): Step[] {
  const steps: Step[] = [];
  const pending: (Term | { step: Step })[] = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ("step" in next) steps.push(next.step);
    else if (next.kind === "number") steps.push(next);
    else if (next.kind === "name") steps.push(names.name(next));
    else if (next.kind === "indexed") steps.push(names.indexed(next));
    else if (next.kind === "text") names.text(next);
    else {
      const { call, operands } = resolveCall(next, fail);
      pending.push({ step: call });
      for (const operand of (levelTest(next, names) ?? operands).reverse()) pending.push(operand);
    }
  }
  return steps;
}

/** In `group == "treated"`, the operands become an indicator of that level, and 1. */
function levelTest({ name, args }: CallTerm, names: Names): { step: Step }[] | undefined {
  const text = name === "==" || name === "!=" ? args.find((term) => term.kind === "text") : undefined;
  return (
    text && [{ step: names.comparison(args[text === args[0] ? 1 : 0], text) }, { step: { kind: "number", value: 1 } }]
  );
}

function isOperator(name: string): boolean {
  return !/^[a-zA-Z]/.test(name);
}

function resolveCall(term: CallTerm, fail: Fail): { call: Call; operands: Term[] } {
  const definition = definitionNamed(term.name) ?? unknownFunction(term, fail);
  // The grammar gives an operator its operands in order, and a long formula has many operators.
  if (isOperator(term.name) && term.args.length === definition.most) {
    const places = term.args.map((_, place) => place);
    return { call: { kind: "call", definition, places, flags: NO_FLAGS }, operands: [...term.args] };
  }
  const given = term.args.map((argument) => ({ label: argument.label?.name, truth: truthOf(argument) }));
  const { places, flags } = matchArguments(term.name, definition, given, (reason, index) =>
    fail(reason, index === undefined ? term : (term.args[index].label ?? term.args[index])),
  );
  return {
    call: { kind: "call", definition, places: places.filter((place) => place >= 0), flags },
    operands: term.args.filter((_, index) => places[index] >= 0),
  };
}

/** `T` and `F` may be columns or parameters, so they count only where nothing but a flag can stand. */
function truthOf(term: Term): { value: boolean; isCertain: boolean } | undefined {
  const word = term.kind === "name" ? term.name : term.kind === "number" ? String(term.value) : "";
  if (!/^(TRUE|True|true|T|1|FALSE|False|false|F|0)$/.test(word)) return undefined;
  return { value: /^[Tt1]/.test(word), isCertain: word === "TRUE" || word === "FALSE" };
}

function unknownFunction(call: CallTerm, fail: Fail): never {
  const name = call.name.replace(/^.*\./, "");
  const functions = [...DEFINITIONS.keys()].filter((key) => !isOperator(key));
  const product = `For a product, write ${quote(call.name).slice(1, -1)} * (…).`;
  return fail(
    `Unknown function ${quote(call.name)}. ${(name.length > 2 && didYouMean(name, functions)) || product}`,
    call,
  );
}

export function newGraph(): Graph {
  return new Graph(simplify);
}

/** Adds an expression to a graph. `leaf` is asked once for the node of each name, lookup and comparison. */
export function build(graph: Graph, steps: readonly Step[], leaf: (step: NamedLeaf) => Node): Node {
  const algebra = new Algebra(graph.apply);
  const leaves = new Map<string, Node>();
  const nodeOf = (step: NamedLeaf) => {
    const key = step.kind === "name" ? `=${step.name}` : JSON.stringify(step);
    if (!leaves.has(key)) leaves.set(key, leaf(step));
    return leaves.get(key) as Node;
  };
  const stack: { node: Node; isLogarithm: boolean }[] = [];
  for (const step of steps) {
    if (step.kind !== "call") {
      stack.push({ node: step.kind === "number" ? graph.constant(step.value) : nodeOf(step), isLogarithm: false });
      continue;
    }
    const { definition, places, flags } = step;
    const operands = stack.splice(-places.length);
    const args: Node[] = [];
    for (const [index, { node }] of operands.entries()) args[places[index]] = node;
    const isLogarithm = flags.log || (definition.logarithm?.(operands.some((operand) => operand.isLogarithm)) ?? false);
    stack.push({ node: graph.node(definition.build(algebra, args, { ...flags, log: isLogarithm })), isLogarithm });
  }
  return stack[0].node;
}
