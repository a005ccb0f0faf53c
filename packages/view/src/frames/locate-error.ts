import { toError } from "@millrace/support";
import { RenderStopped, TemplateError, type TemplateLocation, TemplateSyntaxError } from "../errors.js";
import type { Frame } from "./frame.js";

function chainOf(start: Frame): TemplateLocation[] {
  const chain: TemplateLocation[] = [];
  for (let frame = start; frame.parent; frame = frame.parent) {
    const caller = frame.parent.scope.template;
    if (caller && frame.scope.kind === "template") chain.push(caller.locate(frame.calledAt));
  }
  return chain;
}

/** Rewrites the stack's positions in compiled code as positions in templates. */
function restoreStack(error: Error, start: Frame): void {
  if (typeof error.stack !== "string") return;
  let stack = error.stack;
  for (let frame: Frame | undefined = start; frame; frame = frame.parent) {
    stack = frame.scope.template?.restoreStack(stack) ?? stack;
  }
  Reflect.set(error, "stack", stack);
}

/** Blames what a frame threw on its template, line and column, unless an inner template has the blame. */
export function locateError(frame: Frame, thrown: unknown): Error {
  if (thrown instanceof TemplateSyntaxError && thrown.chain.length === 0) {
    return new TemplateSyntaxError(thrown.reason, thrown, chainOf(frame), thrown.cause);
  }
  const error = toError(thrown);
  const { template } = frame.scope;
  if (template === undefined || error instanceof TemplateError || error instanceof RenderStopped) return error;
  const location = template.locate((error === thrown ? template.offsetInStack(error.stack) : undefined) ?? frame.at);
  restoreStack(error, frame);
  const isNoList = error instanceof TypeError && error.message.endsWith("is not iterable");
  const reason = isNoList ? `${error.message}. If it is a promise or a query, await it first.` : error.message;
  return new TemplateError(reason, location, chainOf(frame), error);
}
