import { fillContainer, openContainer } from "../engine/containers.js";
import type { Frame } from "../engine/frame.js";
import { h, Markup, type Printable } from "../markup/index.js";
import { type Output, type Part, type PendingOutput, Placeholder } from "../markup/parts.js";
import { type PartialCall, renderPartial } from "../rendering/partials.js";

/** A deferred partial. To everything but the stream it is simply the partial's output, in place. */
export class DeferredPanel implements PendingOutput {
  readonly parts: readonly Part[];
  readonly text: string = "";
  readonly isOpen: boolean = false;
  readonly fallback: Markup;

  constructor(content: Frame, fallback: Markup) {
    this.parts = [content];
    this.fallback = fallback;
  }

  get isReady(): boolean {
    return isReady(this);
  }

  async closed(): Promise<void> {}

  assertIntact(): void {}
}

/** A panel does not wait for the panels inside it, only for their fallbacks. */
function isReady(output: Output): boolean {
  return (output.parts ?? []).every((part) => {
    if (typeof part === "string" || part instanceof Placeholder) return true;
    if (part instanceof DeferredPanel) return isReady(part.fallback) || part.isReady;
    return !(part instanceof Promise) && !part.isOpen && isReady(part);
  });
}

function renderFallback(call: PartialCall): Markup {
  const { fallback } = call.options;
  const isPartial = typeof fallback === "string";
  const printed = isPartial ? renderPartial({ ...call, host: undefined, partial: fallback, options: {} }) : fallback;
  return fillContainer(openContainer(call.caller), (frame) => frame.print(h(printed))).toMarkup();
}

/** A page that is buffered, or being cached, has the partial in place. */
export function renderDeferred(call: PartialCall): Printable {
  const { scope } = call.caller;
  if (!scope.render.stream?.isHtml || !scope.escapes || scope.recorder) return renderPartial(call);
  const deferred = scope.forContainer();
  deferred.isDeferred = true;
  const content = fillContainer(openContainer(call.caller, undefined, deferred), (frame) =>
    frame.print(renderPartial({ ...call, caller: frame, host: undefined })),
  );
  return content.isSettled ? content.toMarkup() : new Markup("", [new DeferredPanel(content, renderFallback(call))]);
}

export const fallbackStart = (id: number): string => `<!--defer:${id}-->`;

export const fallbackEnd = (id: number): string => `<!--/defer:${id}-->`;

/**
 * Follows a `<template>` that holds the panel. Comments mark the fallback because they, like templates
 * and scripts, may stand anywhere in a table. A range removes it even where the parser has added a `<tbody>`.
 */
export function swapScript(id: number, nonceAttribute: string): string {
  return (
    `<script${nonceAttribute}>((d,s=d.currentScript,t=s.previousSibling,w=d.createTreeWalker(d,128),r=d.createRange(),n)=>{` +
    `while(n=w.nextNode())if(n.data=="defer:${id}")r.setStartBefore(n);else if(n.data=="/defer:${id}"){` +
    "r.setEndBefore(n);r.deleteContents();n.replaceWith(t.content);break}t.remove();s.remove()})(document)</script>"
  );
}
