import { isAbsolute } from "node:path";
import { ArgumentError, describeValue } from "@millrace/support";
import type { PartialBlock, Renderable, RenderOptions } from "../context/render-options.js";
import { MissingTemplate } from "../errors.js";
import type { Frame } from "../frames/frame.js";
import type { Body, Role } from "../frames/scope.js";
import { ETS } from "../lookup/handlers.js";
import type { Lookup } from "../lookup/lookup.js";
import type { Lookups } from "../lookup/lookups.js";
import { readSource } from "../lookup/source-files.js";
import type { Template } from "../lookup/template.js";
import { h, Markup, type Printable } from "../markup/index.js";
import { checkedLocals, checkedName } from "./options.js";
import { resultFor, runTemplate } from "./templates.js";

/** What a render that is not of a partial shows, found but not yet run. */
export interface Content {
  readonly format: string;
  readonly template?: Template;
  /** False when nothing in it can run a helper. */
  readonly runsCode: boolean;
  produce(parent: Frame, printer: Frame | undefined, role: Role, body: Body | undefined): Printable;
}

const FORMATS_BY_EXTENSION: Readonly<Record<string, string>> = { htm: "html", txt: "text" };

function templateContent(template: Template, lookup: Lookup, options: RenderOptions): Content {
  const locals = checkedLocals(options.locals);
  const format = template.format ?? lookup.defaultFormat;
  const inner = format === lookup.formats[0] && !template.format ? lookup : lookup.preferring(format);
  return {
    format,
    template,
    runsCode: true,
    produce: (parent, printer, role, body) =>
      resultFor(parent, runTemplate(parent.scope.forTemplate(template, inner, role, body), parent, locals, printer)),
  };
}

const fixedContent = (format: string, value: Printable): Content => ({ format, runsCode: false, produce: () => value });

function fileContent(path: string): Content {
  if (!isAbsolute(path)) {
    throw new ArgumentError(
      `render's file must be an absolute path, not ${describeValue(path)}. For a view, use template.`,
    );
  }
  const extension = /\.([a-z\d]+)$/i.exec(path)?.[1]?.toLowerCase() ?? "txt";
  const format = Object.hasOwn(FORMATS_BY_EXTENSION, extension) ? FORMATS_BY_EXTENSION[extension]! : extension;
  try {
    const text = readSource(path, path);
    return fixedContent(format, format === "text" ? text : new Markup(text));
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    throw new MissingTemplate(`The file ${JSON.stringify(path)} cannot be read (${error.code}).`, { cause: error });
  }
}

export function isRenderable(value: unknown): value is Renderable {
  return typeof (value as Partial<Renderable> | null | undefined)?.renderIn === "function";
}

function renderableContent(renderable: unknown, lookup: Lookup, block: PartialBlock | undefined): Content {
  if (!isRenderable(renderable)) {
    throw new ArgumentError(
      `render's renderable must have a method renderIn(view), and ${describeValue(renderable)} has none.`,
    );
  }
  return {
    format: renderable.format ?? lookup.formats[0]!,
    runsCode: true,
    produce: (parent) => renderable.renderIn(parent.view, block),
  };
}

export function findContent(templates: Lookups, lookup: Lookup, options: RenderOptions, block?: PartialBlock): Content {
  if (options.template !== undefined) {
    return templateContent(lookup.require(checkedName(options.template, "template"), false), lookup, options);
  }
  if (options.inline !== undefined) {
    const type = checkedName(options.type ?? ETS, "type");
    const template = templates.inline(checkedName(options.inline, "inline"), type, lookup.formats[0]!);
    return templateContent(template, lookup, options);
  }
  if (options.renderable !== undefined) return renderableContent(options.renderable, lookup, block);
  if (options.file !== undefined) return fileContent(checkedName(options.file, "file"));
  if ("html" in options) return fixedContent("html", h(options.html));
  if ("plain" in options) return fixedContent("text", options.plain ?? "");
  if ("body" in options) return fixedContent("text", options.body ?? "");
  throw new ArgumentError(
    "render was not told what to render. Give it one of: partial, template, inline, file, plain, html, body, renderable.",
  );
}

/** A layout that exists only in other formats is no layout, as in Rails; one that does not exist is an error. */
export function findLayout(lookup: Lookup, layout: RenderOptions["layout"], format: string): Template | undefined {
  if (layout === undefined || layout === null || layout === false) return undefined;
  const given = checkedName(layout, "layout");
  const name = /(^|\/)layouts\//.test(given) ? given : `layouts/${given}`;
  const inFormat = lookup.only(format);
  return (
    inFormat.find(name, false) ?? (lookup.existsInAnyFormat(name, false) ? undefined : inFormat.require(name, false))
  );
}
