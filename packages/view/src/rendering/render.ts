import { ArgumentError, assertNotFromRequest, describeValue, isPlainObject } from "@millrace/support";
import type { Frame } from "../engine/frame.js";
import type { Lookup } from "../lookup/lookup.js";
import type { Printable } from "../markup/index.js";
import { renderDeferred } from "../streaming/deferred.js";
import { type Content, findContent, findLayout, isRenderable } from "./contents.js";
import { checkedLocals, checkOptions, narrowLookup, type PartialBlock, type RenderOptions } from "./options.js";
import { bodyOf, partialCall, renderPartial } from "./partials.js";
import { resultFor, runTemplate } from "./templates.js";

const NO_OPTIONS: RenderOptions = Object.freeze({});

const asBlock = (value: unknown): PartialBlock | undefined =>
  typeof value === "function" ? (value as PartialBlock) : undefined;

const CONTENT_OPTIONS = ["template", "inline", "file", "plain", "html", "body", "renderable"];

const namesContent = (options: RenderOptions): boolean => CONTENT_OPTIONS.some((option) => option in options);

/** Whether the options ask for a partial, a record or a collection. */
export function isPartialRender(options: RenderOptions): boolean {
  return "partial" in options || ("collection" in options && !namesContent(options));
}

/** A partial or a collection as the whole of a page. */
export function partialContent(lookup: Lookup, options: RenderOptions): Content {
  const { partial } = options;
  const template = typeof partial === "string" ? lookup.require(partial, true) : undefined;
  const isAlone = !options.layout && !options.spacerTemplate;
  return {
    format: template?.format ?? lookup.formats[0]!,
    ...(template && isAlone && { template }),
    runsCode: true,
    produce: (parent, host) => renderPartial(partialCall(parent, host, parent.scope.lookup, options, undefined)),
  };
}

function renderPartialOptions(
  caller: Frame,
  host: Frame | undefined,
  lookup: Lookup,
  options: RenderOptions,
  block?: PartialBlock,
): Printable {
  const call = partialCall(caller, host, lookup, options, block);
  return options.defer ? renderDeferred(call) : renderPartial(call);
}

function renderContent(
  caller: Frame,
  host: Frame | undefined,
  lookup: Lookup,
  options: RenderOptions,
  block?: PartialBlock,
): Printable {
  const { scope } = caller;
  const content = findContent(scope.render.engine, lookup, options, block);
  const layout = findLayout(lookup, options.layout, content.format);
  // This is how layouts nest, and the outer one is a layout as much as the inner.
  const role = scope.role === "layout" ? "layout" : "partial";
  const printed = content.produce(caller, layout ? undefined : host, role, bodyOf(caller, block));
  if (layout === undefined) return printed;
  const around = scope.forTemplate(layout, lookup, role, () => printed);
  return resultFor(caller, runTemplate(around, caller, checkedLocals(options.locals), host));
}

function renderOptions(
  caller: Frame,
  host: Frame | undefined,
  options: RenderOptions,
  block?: PartialBlock,
): Printable {
  checkOptions(options);
  const lookup = narrowLookup(caller.scope.lookup, options);
  if (isPartialRender(options)) return renderPartialOptions(caller, host, lookup, options, block);
  if (!block || !options.layout || namesContent(options)) return renderContent(caller, host, lookup, options, block);
  const { layout, ...others } = options;
  return renderPartialOptions(caller, host, lookup, { ...others, partial: layout }, block);
}

/** `render` in a template. `host` is the frame that prints the result next, if that is certain. */
export function renderFrom(
  caller: Frame,
  host: Frame | undefined,
  first: unknown,
  second: unknown,
  third: unknown,
): Printable {
  const block = asBlock(second) ?? asBlock(third);
  const locals = typeof second === "function" ? undefined : second;
  if (typeof first !== "string") {
    assertNotFromRequest(first, "render");
    if (isRenderable(first)) return first.renderIn(caller.view, block);
    if (isPlainObject(first)) {
      if (locals === undefined) return renderOptions(caller, host, first, block);
      throw new ArgumentError(
        "render takes locals after a name or a record. After options, put them in the option locals.",
      );
    }
    if (typeof first !== "object" || first === null) {
      throw new ArgumentError(
        `render needs a partial's name, a record, a list of records or options, not ${describeValue(first)}.`,
      );
    }
  }
  const { lookup } = caller.scope;
  return renderPartial({
    caller,
    host,
    lookup,
    partial: first,
    locals: checkedLocals(locals),
    body: bodyOf(caller, block),
    options: NO_OPTIONS,
  });
}
