import { ANY_FORMAT } from "@millrace/http";
import { underscore } from "@millrace/model";
import { ArgumentError, isThenable, type MaybePromise } from "@millrace/support";
import { UnknownFormatError } from "../errors.js";
import type { ActionContext } from "../request/action-context.js";
import { suggestFormat } from "./answers.js";

/** Without one, the action's template is rendered. */
type Handler = () => unknown;
type NamesThenHandler<H> = [...names: string[], handler: H] | string[];

/** Augment this to declare other variants by name. `none` is a request without a variant. */
export interface VariantCollector extends Record<"phone" | "tablet" | "desktop" | "none", (handler?: Handler) => void> {
  /** These variants, or with no names every variant that has no handler of its own. */
  any(...variants: NamesThenHandler<Handler>): void;
  /** The same as `any`. */
  all(...variants: NamesThenHandler<Handler>): void;
}

/** A handler that takes an argument declares variants on it. */
type FormatHandler = (variant: VariantCollector) => unknown;
type FormatDeclaration = ((handler?: FormatHandler) => void) & VariantCollector;
type CommonFormat = "html" | "text" | "js" | "css" | "csv" | "ics" | "md" | "xml" | "rss" | "atom" | "json" | "pdf";

/** What `respondTo` gives its function. Call a format to offer it; of those that suit, the first wins. */
export interface FormatCollector extends Record<CommonFormat | "turboStream", FormatDeclaration> {
  /** Any format by its name, the app's own included. */
  on(format: string, handler?: FormatHandler): void;
  /** These formats, or with no names whatever the request asks for. */
  any(...formats: NamesThenHandler<FormatHandler>): void;
  /** The same as `any`. */
  all(...formats: NamesThenHandler<FormatHandler>): void;
}

const ANY_VARIANT = "*";

/** The handlers of one format, by variant. */
type Handlers = Map<string, FormatHandler | undefined>;

function split(args: readonly unknown[]): [names: string[], handler: FormatHandler | undefined] {
  const handler = args.find((each) => typeof each === "function") as FormatHandler | undefined;
  return [args.filter((each) => typeof each === "string"), handler];
}

function variantCollector<Target extends object>(target: Target, handlers: Handlers): Target & VariantCollector {
  const declaration =
    (name: string) =>
    (...args: unknown[]): void => {
      const [names, handler] = name === "any" || name === "all" ? split(args) : [[name], split(args)[1]];
      for (const each of names.length > 0 ? names : [ANY_VARIANT]) if (!handlers.has(each)) handlers.set(each, handler);
    };
  const get = (_: Target, name: PropertyKey): unknown =>
    typeof name === "string" && name !== "then" ? declaration(name) : undefined;
  return new Proxy(target, { get }) as Target & VariantCollector;
}

function collect({ request }: ActionContext, declare: (format: FormatCollector) => void): Map<string, Handlers> {
  const offered = new Map<string, Handlers>();
  const handlersOf = (name: string): Handlers => {
    const { formats } = request.settings;
    const format = name === ANY_FORMAT || formats.has(name) ? name : underscore(name);
    if (format !== ANY_FORMAT) formats.assertKnown(format);
    if (!offered.has(format)) offered.set(format, new Map());
    return offered.get(format)!;
  };
  const on = (name: string, handler?: FormatHandler): void => {
    const handlers = handlersOf(name);
    if (!handlers.has(ANY_VARIANT)) handlers.set(ANY_VARIANT, handler);
  };
  const any = (...args: unknown[]): void => {
    const [names, handler] = split(args);
    for (const name of names.length > 0 ? names : [ANY_FORMAT]) on(name, handler);
  };
  const get = (_: object, name: string): unknown => {
    if (name === "on") return on;
    if (name === "any" || name === "all") return any;
    return variantCollector((handler?: FormatHandler) => on(name, handler), handlersOf(name));
  };
  declare(new Proxy({}, { get }) as FormatCollector);
  return offered;
}

function runHandler(handlers: Handlers, variants: readonly string[]): unknown {
  const variant = (variants.length > 0 ? variants : ["none"]).find((name) => handlers.has(name));
  const handler = handlers.get(variant ?? ANY_VARIANT);
  const inner: Handlers = new Map();
  const result = handler?.(variantCollector({}, inner));
  return inner.size > 0 ? runHandler(inner, variants) : result;
}

export function respondTo(context: ActionContext, args: readonly unknown[]): MaybePromise<void> {
  const { request, response } = context;
  const [names, declare] = split(args);
  if (names.length > 0 === (declare !== undefined)) {
    throw new ArgumentError("respondTo takes either the names of formats, or one function that declares them.");
  }
  const offered = collect(context, (declare as Handler | undefined) ?? ((format) => format.any(...names)));
  if (request.variesByAccept) response.vary("Accept");
  const format = request.negotiateFormat([...offered.keys()]);
  const handlers = offered.get(format ?? ANY_FORMAT) ?? offered.get(ANY_FORMAT);
  if (handlers === undefined) {
    throw new UnknownFormatError(
      `${context.definition.path}#${context.action} answers in ${[...offered.keys()].join(", ")}, ` +
        `and the request accepts ${request.formats.join(", ") || "no known format"}.`,
    );
  }
  context.chosenFormat = format;
  if (format !== undefined && offered.has(format) && !context.isPerformed) suggestFormat(context, format);
  const result = runHandler(handlers, request.variant);
  if (isThenable(result)) return context.waitFor(result) as Promise<void>;
}
