import { isRecord, partialPathOf } from "@millrace/model";
import { ArgumentError, assertNotFromRequest, describeValue, isPlainObject } from "@millrace/support";
import type { PartialBlock, RenderOptions } from "../context/render-options.js";
import type { Frame } from "../frames/frame.js";
import type { Lookup } from "../lookup/lookup.js";
import type { Printable } from "../markup/index.js";
import { type Content, findContent, findLayout, isRenderable } from "./contents.js";
import { renderDeferred } from "./deferred.js";
import { bodyInLayout } from "./inner-layouts.js";
import { checkedLocals, checkOptions, narrowLookup } from "./options.js";
import { bodyOf, type PartialCall, partialCall, renderPartial } from "./partials.js";
import { resultFor, runTemplate } from "./templates.js";

const NONE: RenderOptions = Object.freeze({});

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
  const [first]: unknown[] = [partial ?? options.collection].flat();
  const shown = template ?? (isRecord(first) ? lookup.find(partialPathOf(first), true) : undefined);
  const isAlone = !options.layout && !options.spacerTemplate;
  return {
    format: shown ? (shown.format ?? lookup.defaultFormat) : lookup.formats[0]!,
    ...(template && isAlone && { template }),
    runsCode: true,
    produce: (parent, printer) => renderPartial(partialCall(parent, printer, parent.scope.lookup, options, undefined)),
  };
}

function renderContent(
  { caller, printer, lookup, options, locals, body }: PartialCall,
  block?: PartialBlock,
): Printable {
  const { scope } = caller;
  const content = findContent(scope.render.templates, lookup, options, block);
  const layout = findLayout(lookup, options.layout, content.format);
  // This is how layouts nest, and the outer one is a layout as much as the inner.
  const role = scope.role === "layout" ? "layout" : "partial";
  if (printer) scope.render.stream?.autoflush(printer);
  if (layout === undefined) return content.produce(caller, printer, role, body);
  const inside = bodyInLayout(caller, printer, lookup, content.template, (parent, to) =>
    content.produce(parent, to, role, body),
  );
  const around = scope.forLayout(layout, lookup, role, inside);
  return resultFor(caller, runTemplate(around, caller, locals, printer));
}

function renderOptions(
  caller: Frame,
  printer: Frame | undefined,
  given: RenderOptions,
  block?: PartialBlock,
): Printable {
  checkOptions(given);
  const wrapsBlock = block && given.layout && !isPartialRender(given) && !namesContent(given);
  const options = wrapsBlock ? { ...given, partial: given.layout as object, layout: false as const } : given;
  const call = partialCall(caller, printer, narrowLookup(caller.scope.lookup, options), options, block);
  if (!isPartialRender(options)) return renderContent(call, block);
  return options.defer ? renderDeferred(call) : renderPartial(call);
}

/** `render` in a template. `printer` is the frame that prints the result next, if that is certain. */
export function renderFrom(
  caller: Frame,
  printer: Frame | undefined,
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
      if (locals === undefined) return renderOptions(caller, printer, first, block);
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
  const body = bodyOf(caller, block);
  return renderPartial({ caller, printer, lookup, partial: first, locals: checkedLocals(locals), body, options: NONE });
}
