// The recording forms of member accesses and calls.
import type { AnyNode, CallExpression, ChainExpression, MemberExpression, NewExpression } from "acorn";
import { type Code, js, separated } from "./code.js";
import { ask, type Context, withChildren } from "./context.js";

/** The expression between the brackets of a computed member. */
export function key(context: Context, node: MemberExpression): Code {
  if (node.property.type === "Literal") return node.property;
  return ask(context, node, "key", context.emit(node.property), context.site(node));
}

/** `.name` or `[key]`. */
export function accessor(context: Context, node: MemberExpression): Code {
  return node.computed ? js`[${key(context, node)}]` : js`.${node.property}`;
}

export function member(context: Context, node: MemberExpression): Code {
  return withChildren(node, (child) =>
    node.computed && child === node.property ? key(context, node) : context.emit(child),
  );
}

/** Whether a call means something to the language or to a bundler only as it is written. */
function isSyntax({ callee }: CallExpression): boolean {
  return callee.type === "Super" || (callee.type === "Identifier" && ["eval", "require"].includes(callee.name));
}

/**
 * A run of members and calls, in which each function is first shown to the recorder. An optional link becomes an entry
 * of `exits`, the tests that end the run early.
 */
function links(context: Context, node: AnyNode, exits: Code[]): Code {
  const unlessMissing = (value: Code, optional: boolean) => {
    if (!optional) return value;
    const held = context.temporary();
    exits.push(js`(${held} = ${value}) == null`);
    return held;
  };
  const objectOf = ({ object, optional }: MemberExpression) => unlessMissing(links(context, object, exits), optional);
  if (node.type === "MemberExpression") return [objectOf(node), accessor(context, node)];
  if (node.type === "Super" || node.type === "Identifier") return node;
  if (node.type !== "CallExpression") return js`(${context.emit(node)})`;
  if (isSyntax(node)) return withChildren(node, context.emit);

  const { callee } = node;
  const call = (target: Code, via: string, ...receiver: Code[]) => {
    const resolved = ask(context, node, "callee", unlessMissing(target, node.optional), context.site(node));
    return js`${resolved}${via}(${separated([...receiver, ...node.arguments.map(context.emit)])})`;
  };
  if (callee.type !== "MemberExpression") return call(links(context, callee, exits), "");
  if (callee.object.type === "Super") return call(["super", accessor(context, callee)], ".call", "this");
  const receiver = context.temporary();
  return call(js`(${receiver} = ${objectOf(callee)})${accessor(context, callee)}`, ".call", receiver);
}

export function call(context: Context, node: CallExpression | ChainExpression): Code {
  const exits: Code[] = [];
  const value = links(context, node.type === "ChainExpression" ? node.expression : node, exits);
  return exits.length === 0 ? js`(${value})` : js`(${separated(exits, " || ")} ? void 0 : ${value})`;
}

export function construction(context: Context, node: NewExpression): Code {
  const target = ask(context, node, "callee", context.emit(node.callee), context.site(node));
  return js`(new ${target}(${separated(node.arguments.map(context.emit))}))`;
}
