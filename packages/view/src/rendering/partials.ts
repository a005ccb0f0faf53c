import { isRecord } from "@millrace/model";
import { isThenable } from "@millrace/support";
import { captureBlock } from "../context/capture.js";
import type { Locals, PartialBlock, RenderOptions } from "../context/render-options.js";
import { MissingTemplate } from "../errors.js";
import { within } from "../frames/active.js";
import { printableBlocks, printBlock } from "../frames/blocks.js";
import { openContainer, runLater } from "../frames/containers.js";
import type { Frame } from "../frames/frame.js";
import { VIEW_ORDER } from "../frames/positions.js";
import type { Body } from "../frames/scope.js";
import { isAsyncIterable, isIterable } from "../frames/waiting.js";
import type { Lookup } from "../lookup/lookup.js";
import type { Template } from "../lookup/template.js";
import { appendValue } from "../markup/builder.js";
import { type Block, EMPTY, type Printable } from "../markup/index.js";
import { renderCollection } from "./collections.js";
import { bodyInLayout } from "./inner-layouts.js";
import { checkedLocals, checkedName } from "./options.js";
import { localNamesOf, partialNameFor } from "./partial-names.js";
import { reportFailure, resultFor, runTemplate } from "./templates.js";

/** One call of `render` for a partial, a record or a collection. */
export interface PartialCall {
  readonly caller: Frame;
  readonly printer: Frame | undefined;
  readonly lookup: Lookup;
  /** A name, a record, or records. */
  readonly partial: unknown;
  readonly locals: Locals;
  /** What the partial's `yield` gives. */
  readonly body: Body | undefined;
  readonly options: RenderOptions;
}

/** Without a block, a partial yields what the layout around it would, and never the block of another partial. */
export function bodyOf(caller: Frame, given: PartialBlock | undefined): Body | undefined {
  if (given === undefined) return caller.scope.layoutBody;
  const block = given as Block<unknown[]>;
  return (frame, args, printer) =>
    (printer?.scope.escapes && printableBlocks.has(block)
      ? printBlock(printer, block, args)
      : within(frame, () => captureBlock(block, ...args))) ?? EMPTY;
}

export function runPartial(
  call: PartialCall,
  template: Template,
  locals: Locals,
  parent: Frame,
  printer?: Frame,
): Printable {
  const { lookup, body, options } = call;
  const { stream } = parent.scope.render;
  if (printer) stream?.autoflush(printer);
  const layout = options.layout ? findPartial(call, checkedName(options.layout, "layout")) : undefined;
  // A partial that an action renders by itself is that action's view.
  const role = parent.order === VIEW_ORDER ? "view" : "partial";
  const scope = parent.scope.forTemplate(template, lookup, role, body);
  let frame: Frame;
  if (layout) {
    const inside = bodyInLayout(parent, printer, lookup, template, (caller, to) =>
      resultFor(caller, runTemplate(scope, caller, locals, to)),
    );
    frame = runTemplate(parent.scope.forTemplate(layout, lookup, role, inside), parent, locals, printer);
  } else frame = runTemplate(scope, parent, locals, printer);
  if (!frame.isOpen) stream?.autoflush(frame);
  return resultFor(parent, frame);
}

export function findPartial({ lookup, caller }: PartialCall, name: string): Template {
  return lookup.require(name, true, caller.scope.template);
}

function renderOne(call: PartialCall): Printable {
  const { caller, partial, options } = call;
  const isNamed = typeof partial === "string";
  const template = findPartial(call, isNamed ? partial : partialNameFor(partial, caller.scope));
  const locals =
    isNamed && !("object" in options)
      ? call.locals
      : { ...call.locals, [localNamesOf(template, options.as).item]: isNamed ? options.object : partial };
  return runPartial(call, template, locals, caller, call.printer);
}

function renderOnceKnown(
  call: PartialCall,
  promise: PromiseLike<unknown>,
  change: (value: unknown) => Partial<PartialCall>,
): Printable {
  return runLater(
    call.caller,
    promise,
    (frame, value) => {
      appendValue(
        frame,
        renderPartial({ ...call, caller: frame, printer: frame, ...change(value) }),
        frame.scope.escapes,
      );
    },
    call.printer,
  ).result();
}

/** A query may be a promise of all its rows and an async iterable of them. Only the first way knows their number. */
function mustAwait(call: PartialCall, source: unknown): source is PromiseLike<unknown> {
  if (!isThenable(source)) return false;
  if (!isAsyncIterable(source) || call.options.cached) return true;
  const { partial, options } = call;
  const template = typeof partial === "string" ? findPartial(call, partial) : undefined;
  return template?.compiled.facts.freeNames.has(localNamesOf(template, options.as).iteration) ?? false;
}

function dispatch(call: PartialCall): Printable {
  const { partial, options } = call;
  if (mustAwait(call, partial)) return renderOnceKnown(call, partial, (value) => ({ partial: value }));
  if ("collection" in options) {
    const { collection } = options;
    if (!mustAwait(call, collection)) return renderCollection(call, collection);
    return renderOnceKnown(call, collection, (value) => ({ options: { ...options, collection: value as unknown[] } }));
  }
  const isList = typeof partial === "object" && (isIterable(partial) || isAsyncIterable(partial));
  return isList && !(isRecord(partial) && "toPartialPath" in partial)
    ? renderCollection(call, partial)
    : renderOne(call);
}

/** A partial that is missing costs a streamed page no more than one that throws. */
function recoverFromMissing({ caller }: PartialCall, error: MissingTemplate): Printable {
  const scope = caller.scope.forContainer();
  scope.role = "partial";
  const frame = openContainer(caller, undefined, scope);
  frame.fail(error);
  frame.close();
  reportFailure(frame, frame.progress!.error!);
  return frame.toMarkup();
}

export function renderPartial(call: PartialCall): Printable {
  if (call.caller.scope.render.stream === undefined) return dispatch(call);
  try {
    return dispatch(call);
  } catch (error) {
    if (error instanceof MissingTemplate && call.caller.scope.template) return recoverFromMissing(call, error);
    throw error;
  }
}

export function partialCall(
  caller: Frame,
  printer: Frame | undefined,
  lookup: Lookup,
  options: RenderOptions,
  block: PartialBlock | undefined,
): PartialCall {
  const { partial, locals } = options;
  return { caller, printer, lookup, partial, locals: checkedLocals(locals), body: bodyOf(caller, block), options };
}
