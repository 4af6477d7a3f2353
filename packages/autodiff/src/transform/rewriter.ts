// Gives every function two bodies: the one that was written, and one that reports to the recorder.
//
//   function f(a) { if (link.recorder) { const $ = link.recorder; return $.add(a, 1); } return a + 1; }
import type { AnyNode, Function as FunctionNode } from "acorn";
import { RECORDER } from "../link.js";
import { type Code, js, separated } from "./code.js";
import { ask, type Context, withChildren } from "./context.js";
import { assignment, binary, condition, logical, unary, update } from "./operators.js";
import { call, construction, member } from "./references.js";

/** The most characters of the source that an error message quotes. */
const QUOTED = 48;

const isFunction = (node: AnyNode): node is AnyNode & FunctionNode => node.type.includes("Function");

export class Rewriter implements Context {
  /** The name of the variable that must hold the link. */
  readonly link: string;
  readonly recorder: string;
  /** The temporaries of the current function: how many are in use, and how many it must declare. */
  private frame = { used: 0, needed: 0 };
  /** Whether the current node is part of a recording body. */
  private inside = false;

  constructor(
    private readonly source: string,
    private readonly placeOf: (offset: number) => string,
  ) {
    let prefix = "$ad";
    while (source.includes(prefix)) prefix += "_";
    this.link = `${prefix}Link`;
    this.recorder = prefix;
  }

  temporary(): string {
    this.frame.needed = Math.max(this.frame.needed, ++this.frame.used);
    return `${this.recorder}${this.frame.used}`;
  }

  site({ start, end }: AnyNode): string {
    const text = this.source.slice(start, Math.min(end, start + 4 * QUOTED)).replace(/\s+/g, " ");
    return JSON.stringify(`\`${text.length > QUOTED ? `${text.slice(0, QUOTED)}…` : text}\` ${this.placeOf(start)}`);
  }

  /** The node as it was written, but for the functions in it. */
  readonly plain = (node: AnyNode): Code => this.deferred(node, this.plain) ?? withChildren(node, this.plain);

  readonly emit = (node: AnyNode): Code => {
    const { used } = this.frame;
    const code = this.deferred(node, this.emit) ?? this.recording(node);
    if (/(Statement|Declaration)$/.test(node.type)) this.frame.used = used;
    return code;
  };

  /** An expression that records if it is evaluated during a recording. */
  twoWays(node: AnyNode): Code {
    if (isFunction(node) || node.type === "Literal" || node.type === "Identifier") return this.plain(node);
    const recording = this.recordingBody(() => js`return ${this.emit(node)};`);
    return js`(${this.isRecording} ? (() => ${recording})() : (${this.written(node)}))`;
  }

  /** Through a circle of imports, a function can be called before its file has set the link. */
  private get isRecording(): string {
    return `${this.link}?.${RECORDER}`;
  }

  /** Doubling the functions in both bodies of every function would make the code grow exponentially with depth. */
  private written(node: AnyNode): Code {
    return this.inside ? node : this.plain(node);
  }

  /** Code that runs later than the code around it, and so must find out for itself whether to record. */
  private deferred(node: AnyNode, around: (node: AnyNode) => Code): Code | undefined {
    if (isFunction(node)) return this.function(node);
    if (node.type === "PropertyDefinition") {
      return withChildren(node, (child) => (child === node.value ? this.twoWays(child) : around(child)));
    }
    if (node.type === "ClassBody" && !node.body.some(({ type }) => type === "MethodDefinition")) {
      // With no method, nothing else would show that the class was transformed.
      return js`{ static { ${this.isRecording}; } ${separated(node.body.map(around), "\n")} }`;
    }
  }

  private parameter(node: AnyNode): Code {
    const isEvaluated = (child: AnyNode) =>
      (node.type === "AssignmentPattern" && child === node.right) ||
      (node.type === "Property" && node.computed && child === node.key);
    return withChildren(node, (child) => (isEvaluated(child) ? this.twoWays(child) : this.parameter(child)));
  }

  private function(node: AnyNode & FunctionNode): Code {
    const { body } = node;
    const head = (child: AnyNode) => this.parameter(child);
    if (body.type !== "BlockStatement") {
      // The body may stand in parentheses, which must go with it.
      const parameters = separated(node.params.map(head));
      const recording = this.recordingBody(() => js`return ${this.emit(body)};`);
      const both = js`{ if (${this.isRecording}) ${recording} return (${this.written(body)}); }`;
      return js`${node.async ? "async " : " "}(${parameters}) => ${both}`;
    }
    const directives = body.body.filter((statement) => "directive" in statement);
    const statements = body.body.slice(directives.length);
    const list = (emit: (statement: AnyNode) => Code) => separated(statements.map(emit), ";\n");
    const recording = this.recordingBody(() => js`${list(this.emit)}; return;`);
    const written = list((statement) => this.written(statement));
    const both = js`{ ${separated(directives, ";")}; if (${this.isRecording}) ${recording}\n${written} }`;
    return withChildren(node, (child) => (child === body ? both : head(child)));
  }

  private recordingBody(emit: () => Code): Code {
    const { frame, inside, recorder } = this;
    this.frame = { used: 0, needed: 0 };
    this.inside = true;
    const statements = emit();
    const temporaries = Array.from({ length: this.frame.needed }, (_, k) => `, ${recorder}${k + 1}`);
    this.frame = frame;
    this.inside = inside;
    return js`{ let ${recorder} = ${this.link}.${RECORDER}${temporaries}; ${statements} }`;
  }

  private recording(node: AnyNode): Code {
    const replacing = (special: AnyNode | null | undefined, replace: (child: AnyNode) => Code) =>
      withChildren(node, (child) => (child === special ? replace(child) : this.emit(child)));
    switch (node.type) {
      case "BinaryExpression":
        return binary(this, node);
      case "LogicalExpression":
        return logical(this, node);
      case "UnaryExpression":
        return unary(this, node);
      case "AssignmentExpression":
        return assignment(this, node);
      case "UpdateExpression":
        return update(this, node);
      case "MemberExpression":
        return member(this, node);
      case "CallExpression":
      case "ChainExpression":
        return call(this, node);
      case "NewExpression":
        return construction(this, node);
      case "SequenceExpression":
        return js`(${withChildren(node, this.emit)})`;
      case "ExpressionStatement":
        // A statement that began with a parenthesis could continue the line before it.
        return js` void (${this.emit(node.expression)});`;
      case "IfStatement":
      case "WhileStatement":
      case "DoWhileStatement":
      case "ForStatement":
      case "ConditionalExpression":
        return replacing(node.test, (test) => condition(this, test));
      case "ClassDeclaration":
      case "ClassExpression":
        return replacing(node.superClass, (base) => ask(this, base, "baseClass", this.emit(base)));
      case "SwitchStatement": {
        const value = this.temporary();
        const matches = (test: AnyNode) => ask(this, test, "same", value, this.emit(test), this.site(test));
        return withChildren(node, (child) =>
          child.type === "SwitchCase"
            ? withChildren(child, (part) => (part === child.test ? matches(part) : this.emit(part)))
            : js`(${value} = ${this.emit(child)}, true)`,
        );
      }
      default:
        return withChildren(node, this.emit);
    }
  }
}
