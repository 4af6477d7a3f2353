// The recording forms of operators. Each evaluates its operands once, and in the order that the language does.
import type {
  AnyNode,
  AssignmentExpression,
  BinaryExpression,
  LogicalExpression,
  UnaryExpression,
  UpdateExpression,
} from "acorn";
import { type Code, js } from "./code.js";
import { ask, type Context, withChildren } from "./context.js";
import { accessor, key } from "./references.js";

const METHODS: Record<string, string | undefined> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "%": "remainder",
  "**": "power",
  "<": "less",
  "<=": "atMost",
  ">": "greater",
  ">=": "atLeast",
  instanceof: "isInstance",
};
const EQUALITIES: Record<string, string | undefined> = { "===": "same", "!==": "same", "==": "alike", "!=": "alike" };
const ON_BITS = ["&", "|", "^", "<<", ">>", ">>>"];

/** The longest run of operators that becomes nested calls. */
const MOST_NESTED = 8;

function operation(context: Context, node: AnyNode, operator: string, left: Code, right: Code): Code {
  const [method, equality] = [METHODS[operator], EQUALITIES[operator]];
  if (method) return ask(context, node, method, left, right);
  if (equality) {
    const test = ask(context, node, equality, left, right, context.site(node));
    return operator.startsWith("!") ? js`(!${test})` : test;
  }
  return js`(${ask(context, node, "whole", left)} ${operator} ${ask(context, node, "whole", right)})`;
}

export function binary(context: Context, node: BinaryExpression): Code {
  const { operator } = node;
  if (!METHODS[operator] && !EQUALITIES[operator] && !ON_BITS.includes(operator)) {
    return withChildren(node, context.emit);
  }
  // A generated sum of thousands of terms would nest too deeply for the engine, so its steps follow one another.
  const steps = [node];
  for (let { left } = node; left.type === "BinaryExpression" && METHODS[left.operator]; { left } = left)
    steps.push(left);
  steps.reverse();
  const start = context.emit(steps[0].left);
  const step = (left: Code, next: BinaryExpression) =>
    operation(context, next, next.operator, left, context.emit(next.right));
  if (steps.length <= MOST_NESTED) return steps.reduce(step, start);
  const total = context.temporary();
  return js`(${total} = ${start}${steps.map((next) => js`, ${total} = ${step(total, next)}`)})`;
}

function isBoolean(node: AnyNode): boolean {
  if (node.type === "LogicalExpression") return isBoolean(node.left) && isBoolean(node.right);
  if (node.type === "BinaryExpression") return /^([<>]=?|[=!]==?|in|instanceof)$/.test(node.operator);
  return node.type === "UnaryExpression" && node.operator === "!";
}

/** An expression of which only the truth is used. */
export function condition(context: Context, node: AnyNode): Code {
  return isBoolean(node) ? context.emit(node) : ask(context, node, "truth", context.emit(node), context.site(node));
}

function shortCircuit(context: Context, node: AnyNode, operator: string, left: Code, right: Code): Code {
  const held = context.temporary();
  const truth = ask(context, node, "truth", js`${held} = ${left}`, context.site(node));
  return operator === "&&" ? js`(${truth} ? ${right} : ${held})` : js`(${truth} ? ${held} : ${right})`;
}

export function logical(context: Context, node: LogicalExpression): Code {
  if (node.operator === "??" || isBoolean(node.left)) return withChildren(node, context.emit);
  return shortCircuit(context, node, node.operator, context.emit(node.left), context.emit(node.right));
}

export function unary(context: Context, node: UnaryExpression): Code {
  const { operator, argument } = node;
  if (argument.type === "Literal" || (operator === "delete" && argument.type === "ChainExpression")) return node;
  if (operator === "-") return ask(context, node, "negate", context.emit(argument));
  if (operator === "~") return js`(~${ask(context, node, "whole", context.emit(argument))})`;
  if (operator === "!") return js`(!${condition(context, argument)})`;
  return withChildren(node, context.emit);
}

/** A place that is read and written. `setUp` runs first, after which `place` has no side effects of its own. */
function placeOf(context: Context, node: AnyNode): { setUp: Code; place: Code; store(value: Code): Code } {
  let [setUp, place]: Code[] = ["", node];
  let checked = (value: Code) => value;
  if (node.type === "MemberExpression") {
    const object = node.object.type === "Super" ? "super" : context.temporary();
    if (object !== "super") setUp = js`${object} = ${context.emit(node.object)}, `;
    if (node.computed) {
      const index = context.temporary();
      setUp = js`${setUp}${index} = ${key(context, node)}, `;
      place = `${object}[${index}]`;
      if (object !== "super") checked = (value) => ask(context, node, "stored", object, value, context.site(node));
    } else place = [object, accessor(context, node)];
  }
  return { setUp, place, store: (value) => js`(${place} = ${checked(value)})` };
}

export function assignment(context: Context, node: AssignmentExpression): Code {
  const operator = node.operator.slice(0, -1);
  const isElement = node.left.type === "MemberExpression" && node.left.computed;
  if (operator === "??" || (operator === "" && !isElement)) return withChildren(node, context.emit);
  const { setUp, place, store } = placeOf(context, node.left);
  const right = context.emit(node.right);
  if (operator === "&&" || operator === "||") {
    return js`(${setUp}${shortCircuit(context, node, operator, place, store(right))})`;
  }
  return js`(${setUp}${store(operator === "" ? right : operation(context, node, operator, place, right))})`;
}

export function update(context: Context, node: UpdateExpression): Code {
  const { setUp, place, store } = placeOf(context, node.argument);
  const stepped = (value: Code) => store(ask(context, node, "step", value, node.operator === "++" ? "1" : "-1"));
  if (node.prefix) return js`(${setUp}${stepped(place)})`;
  const old = context.temporary();
  return js`(${setUp}${stepped(js`${old} = ${ask(context, node, "numeric", place)}`)}, ${old})`;
}
