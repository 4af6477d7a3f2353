import type { AnyNode } from "acorn";
import { type Code, js, separated } from "./code.js";

/** What the rules for expressions need from the function that holds them. */
export interface Context {
  /** The name of the recorder in the generated code. */
  readonly recorder: string;
  /** The recording form of a node. */
  emit(node: AnyNode): Code;
  /** A local variable that is free until the end of the current statement. */
  temporary(): string;
  /** A string literal that quotes the node and says where it is, for error messages. */
  site(node: AnyNode): string;
}

/** A call of one of the recorder's methods, which a stack trace attributes to `node`. */
export function ask({ recorder }: Context, node: AnyNode, method: string, ...operands: Code[]): Code {
  return js`(${{ start: node.start, end: node.start }}${recorder}.${method}(${separated(operands)}))`;
}

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === "string";

/** A run of operators counts as one node with many operands, so that its length does not exhaust the stack. */
function childrenOf(node: AnyNode): AnyNode[] {
  if (node.type !== "BinaryExpression" || node.operator === "in") return Object.values(node).flat().filter(isNode);
  const operands: AnyNode[] = [];
  let left: AnyNode = node;
  for (; left.type === "BinaryExpression"; left = left.left) operands.push(left.right);
  return [left, ...operands];
}

/** The source of `node`, with each of its children replaced by what `emit` makes of it. */
export function withChildren(node: AnyNode, emit: (child: AnyNode) => Code): Code {
  const children = childrenOf(node);
  children.sort((a, b) => a.start - b.start || b.end - a.end);
  const parts: Code[] = [];
  let start = node.start;
  for (const child of children) {
    // In a shorthand such as `{ a = 1 }`, two children share their text.
    if (child.start < start) continue;
    parts.push({ start, end: child.start }, emit(child));
    start = child.end;
  }
  return [parts, { start, end: node.end }];
}
