import { hash } from "node:crypto";
import { ArgumentError, didYouMean } from "@millrace/support";
import { type CompiledTemplate, compileTemplate } from "../compiler/compile.js";
import { UNKNOWN_FACTS } from "../compiler/facts.js";
import { SyntaxProblem } from "../compiler/syntax-problem.js";
import type { Locals } from "../context/render-options.js";
import type { View } from "../context/view.js";
import { type TemplateLocation, TemplateSyntaxError } from "../errors.js";
import type { Markup } from "../markup/index.js";
import { baseOf, type FileName } from "./file-names.js";
import { ETS, type TemplateHandler } from "./handlers.js";
import { lineAndColumn, locate } from "./locate.js";

export interface TemplateOrigin extends FileName {
  /** How errors name the template. */
  readonly file: string;
  readonly path: string | undefined;
  /** The index of its view path: the lower wins. */
  readonly rank: number;
  readonly isInline: boolean;
  read(): string;
}

/** What compiled templates call. */
export interface TemplateRuntime {
  runScript(view: View, script: CompiledTemplate, locals: Locals): Markup;
}

export interface CompileSettings {
  /** Template handlers by extension. */
  handlers: Readonly<Record<string, TemplateHandler>>;
  /** Wraps each HTML template's output in comments that name its file. */
  annotateRenderedViewWithFilenames: boolean;
}

export const digestOf = (text: string): string => hash("sha256", text, "base64url").slice(0, 22);

/** One template, read and compiled on first use. */
export class Template {
  readonly origin: TemplateOrigin;
  readonly name: string;
  readonly file: string;
  readonly format: string | undefined;
  readonly isInline: boolean;
  readonly #settings: CompileSettings;
  readonly #runtime: TemplateRuntime;
  #source: string | undefined;
  #digest: string | undefined;
  #compiled: CompiledTemplate | undefined;

  constructor(origin: TemplateOrigin, settings: CompileSettings, runtime: TemplateRuntime) {
    this.origin = origin;
    this.name = origin.name;
    this.file = origin.file;
    this.format = origin.format ?? settings.handlers[origin.handler]?.format;
    this.isInline = origin.isInline;
    this.#settings = settings;
    this.#runtime = runtime;
  }

  /** Line ends in ERB-style templates are `\n`, however the file was saved. */
  get source(): string {
    if (this.#source === undefined) {
      const text = this.origin.read().replace(/^\uFEFF/, "");
      this.#source = this.origin.handler === ETS ? text.replaceAll(text.includes("\n") ? "\r\n" : "\r", "\n") : text;
    }
    return this.#source;
  }

  get digest(): string {
    this.#digest ??= digestOf(this.source);
    return this.#digest;
  }

  /** Throws `TemplateSyntaxError`. */
  get compiled(): CompiledTemplate {
    try {
      this.#compiled ??= this.origin.handler === ETS ? this.#compile(this.source, false) : this.#compileWithHandler();
      return this.#compiled;
    } catch (error) {
      if (error instanceof SyntaxProblem) throw new TemplateSyntaxError(error.message, this.locate(error.offset));
      throw error;
    }
  }

  locate(offset: number): TemplateLocation {
    return locate(this.file, this.#source ?? "", offset);
  }

  /** The innermost place in this template that a stack trace passes through. */
  offsetInStack(stack: string | undefined): number | undefined {
    return stack === undefined ? undefined : this.#compiled?.sourceMap?.offsetInStack(stack);
  }

  restoreStack(stack: string): string {
    const describe = (offset: number): string => {
      const { line, column } = lineAndColumn(this.source, offset);
      return `${this.origin.path ?? this.file}:${line}:${column}`;
    };
    return this.#compiled?.sourceMap?.rewriteStack(stack, describe) ?? stack;
  }

  #compile(code: string, isScript: boolean): CompiledTemplate {
    const isAnnotated = this.#settings.annotateRenderedViewWithFilenames && this.format === "html" && !this.isInline;
    return compileTemplate(code, {
      runtime: this.#runtime,
      file: this.file,
      isScript,
      isPartial: baseOf(this.name).startsWith("_"),
      escapes: this.format !== "text",
      annotation: isAnnotated ? this.file.replaceAll(">", "") : undefined,
    });
  }

  #compileWithHandler(): CompiledTemplate {
    const { handlers } = this.#settings;
    const { handler, path } = this.origin;
    if (!Object.hasOwn(handlers, handler)) {
      const hint = didYouMean(handler, [ETS, ...Object.keys(handlers)]);
      throw new ArgumentError(`There is no template handler "${handler}".${hint} Add one with the handlers setting.`);
    }
    let sourceMap: CompiledTemplate["sourceMap"];
    const template = handlers[handler]!.compile({
      name: this.name,
      path,
      format: this.format,
      text: this.source,
      compileScript: (code = this.source) => {
        const script = this.#compile(code, true);
        sourceMap = script.sourceMap;
        return (view, locals): Markup => this.#runtime.runScript(view, script, locals);
      },
    });
    const run = (frame: { view: View; printRaw(value: unknown): void }, locals: Locals): void =>
      frame.printRaw(template(frame.view, locals));
    return { run, isAsync: false, facts: UNKNOWN_FACTS, strictLocals: undefined, sourceMap };
  }
}
