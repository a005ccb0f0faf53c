import { fillContainer, openContainer } from "../frames/containers.js";
import type { Frame } from "../frames/frame.js";
import { h, Markup, type Printable } from "../markup/index.js";
import { type Output, type Part, type PendingOutput, Placeholder } from "../markup/parts.js";
import { type PartialCall, renderPartial } from "./partials.js";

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
  const printed = isPartial ? renderPartial({ ...call, printer: undefined, partial: fallback, options: {} }) : fallback;
  return fillContainer(openContainer(call.caller), (frame) => frame.print(h(printed))).toMarkup();
}

/** A page that is buffered, or being cached, has the partial in place. */
export function renderDeferred(call: PartialCall): Printable {
  const { scope } = call.caller;
  if (!scope.render.stream?.defers || !scope.escapes || scope.recorder) return renderPartial(call);
  const deferred = scope.forContainer();
  deferred.isDeferred = true;
  const content = fillContainer(openContainer(call.caller, undefined, deferred), (frame) =>
    frame.print(renderPartial({ ...call, caller: frame, printer: undefined })),
  );
  return content.isSettled ? content.toMarkup() : new Markup("", [new DeferredPanel(content, renderFallback(call))]);
}
