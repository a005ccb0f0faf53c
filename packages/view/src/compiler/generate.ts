import type { AssignmentExpression, CallExpression, Node } from "oxc-parser";
import {
  type AnyFunction,
  childrenOf,
  enclosingFunction,
  isFunction,
  isInStatementList,
  isTypeSyntax,
  parentOf,
} from "./ast.js";
import { MappedCode } from "./mapped-code.js";
import { cacheCallIn, isMarker, isPrinted, markerKind, markupFunctions, outputOwner } from "./markers.js";
import { canBeLocal, declareName, useName } from "./names.js";
import type { ParsedTemplate } from "./parse.js";
import type { Name } from "./scopes.js";
import { printsSlot, type Waits } from "./waits.js";

export interface GenerateOptions {
  readonly escapes: boolean;
  /** The file name to put in comments around the output. */
  readonly annotation: string | undefined;
}

/**
 * Writes a template's JavaScript by copying its skeleton and replacing some nodes. In that code
 * `$$out` is the frame of the nearest function that holds markup, and `$$` is the template runtime.
 */
export class Generator {
  readonly #code = new MappedCode();
  readonly #parsed: ParsedTemplate;
  readonly #waits: Waits;
  readonly #options: GenerateOptions;
  readonly #frameOwners: ReadonlySet<AnyFunction | undefined>;

  constructor(parsed: ParsedTemplate, waits: Waits, options: GenerateOptions) {
    this.#parsed = parsed;
    this.#waits = waits;
    this.#options = options;
    this.#frameOwners = markupFunctions(parsed.nodes).add(parsed.root);
  }

  /** An expression whose value takes the runtime and gives the template's function. Its origins are skeleton offsets. */
  generate(): MappedCode {
    const { root, freeNames } = this.#parsed;
    const { isAsync } = this.#waits;
    const { annotation } = this.#options;
    const names = new Set([...freeNames].map(({ name }) => name).filter(canBeLocal));
    const declarations = [...names].map((name) => declareName(name, this.#isDeclared(name))).join("");
    const comment = (word: string): string => `$$out.text+=${JSON.stringify(`<!-- ${word} ${annotation} -->`)};`;
    this.#insert(
      `(($$,$$global)=>{"use strict";return ${isAsync ? "async " : ""}function($$out,$$locals,$$helpers){`,
      root,
    );
    this.#insert(
      `${isAsync ? "try{" : ""}let $$name,$$wait;${declarations}${annotation ? `${comment("BEGIN")}try` : ""}`,
      root,
    );
    this.#emit(root.body!);
    if (annotation) this.#insert(`finally{${comment("END")}}`, root);
    this.#insert(`${isAsync ? "}catch(error){$$out.fail(error)}finally{$$out.close()}" : ""}}})`, root);
    return this.#code;
  }

  #insert(text: string, origin: Node): void {
    this.#code.insert(text, origin.start);
  }

  #copy(start: number, end: number): void {
    this.#code.copy(this.#parsed.skeleton.text.slice(start, end), start);
  }

  #wrap(before: string, node: Node, after: string): void {
    this.#insert(before, node);
    this.#emit(node);
    this.#insert(after, node);
  }

  /** Copies a node from `start` to `end`, with each child emitted by `emit`. */
  #copyNode(node: Node, start = node.start, end = node.end, emit = (child: Node): void => this.#emit(child)): void {
    let copied = start;
    for (const child of childrenOf(node).filter((each) => each.start >= start && each.end <= end)) {
      this.#copy(copied, child.start);
      emit(child);
      copied = child.end;
    }
    this.#copy(copied, end);
  }

  #isDeclared(name: string): boolean {
    return this.#parsed.directives.locals?.names.has(name) ?? false;
  }

  #isFree(node: Node): node is Name {
    return this.#parsed.freeNames.has(node as Name);
  }

  /** Whether the node's own function has a frame and can be suspended. */
  #isInAsyncFrame(node: Node): boolean {
    const fn = enclosingFunction(node);
    return fn === this.#parsed.root ? this.#waits.isAsync : this.#frameOwners.has(fn) && fn?.async === true;
  }

  #awaitIfAny(promise: string, at: Node): string {
    const awaited = this.#isInAsyncFrame(at) ? "$$.resume($$out,await $$.wait($$out,$$wait))" : "await $$wait";
    return `($$wait=${promise})?${awaited}:`;
  }

  #emit(node: Node): void {
    const use = this.#waits.atArgument.get(node);
    if (isInStatementList(node)) this.#emitStatement(node);
    else if (use === undefined) this.#emitNode(node);
    else {
      this.#insert("($$name=", node);
      this.#emitNode(node);
      this.#insert(
        `,$$name===undefined?$$name:${this.#awaitIfAny(`$$.holdSlot($$out,"${use}",$$name)`, node)}$$name)`,
        node,
      );
    }
  }

  #emitStatement(node: Node): void {
    if (node.type === "EmptyStatement" || isTypeSyntax(node) || ("declare" in node && node.declare)) return;
    const isText = node.type === "ExpressionStatement" && markerKind(node.expression) === "text";
    const at = this.#parsed.skeleton.originOf(node.start);
    // The semicolon keeps a rewritten name, which starts with a bracket, from joining the line before.
    let prefix = ";";
    if (!isText && this.#isInAsyncFrame(node)) prefix += `$$.enter($$out,${at});`;
    else if (!isText && this.#frameOwners.has(outputOwner(node))) prefix += `$$out.at=${at};`;
    for (const { use, name } of this.#waits.beforeStatement.get(node) ?? []) {
      prefix += `${this.#awaitIfAny(`$$.holdSlot($$out,"${use}",${JSON.stringify(name)})`, node)}0;`;
    }
    this.#insert(prefix, node);
    const cacheCall = cacheCallIn(node);
    if (cacheCall && this.#isFree(cacheCall.callee)) this.#wrap("$$.printInPlace($$out,", cacheCall, ");");
    else this.#emitNode(node);
    if (this.#waits.afterStatement.has(node)) this.#insert(`;${this.#awaitIfAny("$$.catchUp($$out)", node)}0;`, node);
  }

  #emitNode(node: Node): void {
    if (isTypeSyntax(node)) return;
    if (isMarker(node)) this.#emitMarker(node);
    else if (node.type === "Identifier") this.#emitIdentifier(node as Name);
    else if (node.type === "CallExpression") this.#emitCall(node);
    else if (isFunction(node)) this.#emitFunction(node);
    else if (node.type.startsWith("TS") && "expression" in node) this.#emit(node.expression as Node);
    else if (node.type === "AwaitExpression" && this.#isInAsyncFrame(node)) {
      this.#wrap("$$.resume($$out,await $$.wait($$out,", node.argument, "))");
    } else if (node.type === "ForOfStatement" && node.await && this.#isInAsyncFrame(node)) {
      this.#copyNode(node, node.start, node.end, (child) =>
        child === node.right ? this.#wrap("$$.each($$out,", child, ")") : this.#emit(child),
      );
    } else {
      if (node.type === "Property" && node.shorthand) this.#insert(`${(node.key as Name).name}:`, node);
      this.#copyNode(node);
    }
  }

  #emitMarker(marker: AssignmentExpression): void {
    const kind = markerKind(marker);
    if (kind === "text" && marker.right.type === "Literal") {
      this.#insert(`$$out.text+=${JSON.stringify(this.#parsed.tokens[Number(marker.right.value)]!.value)}`, marker);
    } else this.#wrap(kind === "raw" || !this.#options.escapes ? "$$out.printRaw(" : "$$out.print(", marker.right, ")");
  }

  /** Writes the name alone, which drops a declaration's `?`, `!` and type. */
  #emitIdentifier(node: Name): void {
    const { name } = node;
    if (!this.#isFree(node) || this.#isDeclared(name)) this.#insert(name, node);
    else if (name === "yield") this.#insert(`$$.${isPrinted(node, true) ? "printYield" : "yield"}($$out)`, node);
    else if (name === "localAssigns") this.#insert("$$locals", node);
    else this.#insert(canBeLocal(name) ? useName(node) : name, node);
  }

  #emitCall(call: CallExpression): void {
    const { callee } = call;
    const intrinsic = this.#isFree(callee) ? this.#intrinsicFor(callee, call) : undefined;
    if (intrinsic === undefined) {
      this.#copyNode(call);
      return;
    }
    this.#insert(intrinsic, call);
    for (const argument of call.arguments) {
      if (isFunction(argument) && this.#frameOwners.has(argument)) this.#wrap(",$$.printable($$out,", argument, ")");
      else this.#wrap(",", argument, "");
    }
    this.#insert(")", call);
  }

  #intrinsicFor(callee: Name, call: CallExpression): string | undefined {
    if (printsSlot(callee, call)) return "$$.printYield($$out";
    if (callee.name === "yield") return "$$.yield($$out";
    return callee.name === "render" && isPrinted(call, true) ? "$$.printRender($$out,render" : undefined;
  }

  #emitFunction(fn: AnyFunction): void {
    const { body } = fn;
    const { text } = this.#parsed.skeleton;
    const ownsFrame = this.#frameOwners.has(fn);
    // The inner function is the async one, so that the caller gets the promise that stands for the frame.
    const start =
      ownsFrame && fn.async && text.startsWith("async", fn.start) && parentOf(fn)?.type !== "MethodDefinition"
        ? fn.start + "async".length
        : fn.start;
    const [first, second] = fn.params;
    if (first?.type === "Identifier" && first.name === "this") {
      this.#copyNode(fn, start, first.start);
      this.#copyNode(fn, second?.start ?? text.indexOf(")", first.end), body!.start);
    } else this.#copyNode(fn, start, body!.start);
    if (!ownsFrame) {
      this.#emit(body!);
      return;
    }
    const returns = body!.type === "BlockStatement" ? "" : "return ";
    if (fn.async)
      this.#wrap(`{return $$.asyncBlock($$out,async($$out)=>{try{${returns}`, body!, "}finally{$$.leave()}})}");
    else this.#wrap(`{return $$.block($$out,($$out)=>{${returns}`, body!, "})}");
  }
}
