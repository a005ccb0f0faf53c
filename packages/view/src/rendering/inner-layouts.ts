import { fillContainer, openContainer } from "../frames/containers.js";
import type { Frame } from "../frames/frame.js";
import type { Body } from "../frames/scope.js";
import type { CombinedFacts } from "../lookup/combined-facts.js";
import type { Lookup } from "../lookup/lookup.js";
import type { Template } from "../lookup/template.js";
import { appendValue } from "../markup/builder.js";
import type { Printable } from "../markup/index.js";

type Produce = (parent: Frame, printer: Frame | undefined) => Printable;

/** A template that writes slots runs first all the same, because its layout may read them. */
function runsAfterItsLayout({ freeNames, slots }: CombinedFacts): boolean {
  return slots.size === 0 && (freeNames.includes("flush") || freeNames.includes("push"));
}

/**
 * What the layout of a partial, or of a nested template, yields. The content runs now, before its layout, as in
 * Rails. Content that flushes into a stream runs at the `yield`, since the start of its layout must leave first.
 */
export function bodyInLayout(
  parent: Frame,
  printer: Frame | undefined,
  lookup: Lookup,
  template: Template | undefined,
  produce: Produce,
): Body {
  if (!(parent.scope.render.stream && printer && template && runsAfterItsLayout(lookup.reachOf(template)))) {
    const content = produce(parent, undefined);
    return () => content;
  }
  let frame: Frame | undefined;
  return (caller, _args, to) => {
    if (frame) return frame.toMarkup();
    frame = openContainer(caller, to, parent.scope.forContainer());
    return fillContainer(frame, (own) => appendValue(own, produce(own, own), own.scope.escapes)).result();
  };
}
