import type { Locals } from "../context/render-options.js";
import type { View } from "../context/view.js";
import type { Printable } from "../markup/index.js";

/** A template, as its handler sees it. */
export interface TemplateSource {
  /** Such as `posts/_post`. */
  readonly name: string;
  /** The absolute path; `undefined` for an inline or in-memory template. */
  readonly path: string | undefined;
  /** Such as `"html"`; `undefined` when neither the file's name nor the handler has one. */
  readonly format: string | undefined;
  /** The file's content. */
  readonly text: string;
  /** Compiles TypeScript statements (by default the text), with a template's `this`, locals and helpers. */
  compileScript(code?: string): TemplateFunction;
}

/** Renders a template. A string that it returns is printed as it is, so it must escape what needs escaping. */
export type TemplateFunction = (view: View, locals: Locals) => Printable;

/** Compiles the templates that have one extension. */
export interface TemplateHandler {
  /** The format of a template whose name has none. */
  readonly format?: string;
  /** Called once for each template, on its first use. */
  compile(source: TemplateSource): TemplateFunction;
}

export const ETS = "ets";

const compileRaw =
  ({ text }: TemplateSource): TemplateFunction =>
  () =>
    text;

export const rawHandlers: Readonly<Record<string, TemplateHandler>> = {
  html: { format: "html", compile: compileRaw },
  txt: { format: "text", compile: compileRaw },
};
