import { ArgumentError, assertKnownOptions, describeValue, isPlainObject } from "@millrace/support";
import { captureBlock } from "../context/capture.js";
import type { Locals, PartialBlock, RenderOptions } from "../context/render-options.js";
import { CONTEXT, type HelperContext } from "../context/view.js";
import { within } from "../frames/active.js";
import type { Frame } from "../frames/frame.js";
import type { SlotWriteMode } from "../frames/slots.js";
import { toMarkup } from "../markup/builder.js";
import { type Block, EMPTY, h, type Markup, type Printable } from "../markup/index.js";
import { FrameContext } from "./frame-context.js";
import { renderFrom } from "./render.js";

export const FRAME: unique symbol = Symbol("frame");

const CONTENT_FOR_OPTIONS = new Set(["flush"]);

function checkedSlotName(name: string): string {
  if (typeof name === "string") return name;
  throw new ArgumentError(`A slot's name must be a string, not ${describeValue(name)}.`);
}

function writeSlot(view: ViewCore, name: string, content: Printable, mode: SlotWriteMode): void {
  const given = typeof content === "function" ? view.capture(content as Block) : content;
  const isAbsent = given === null || given === undefined || given === false;
  const frame = view[FRAME].current;
  // With nothing to add, `provide` still says that no more will come.
  if (!isAbsent || mode === "provide")
    frame.scope.render.slots.write(frame, checkedSlotName(name), isAbsent ? EMPTY : h(given), mode);
}

/** The helpers that are part of the engine. Every member is also a bare name in templates. */
export class ViewCore {
  /** @internal */
  declare readonly [FRAME]: Frame;

  /** @internal */
  constructor(frame: Frame) {
    this[FRAME] = frame;
  }

  /** @internal */
  get [CONTEXT](): HelperContext {
    return new FrameContext(this[FRAME]);
  }

  /** The templates' `this`: the controller, or the `assigns` of a render without one. */
  get assigns(): Record<string, unknown> {
    return this[FRAME].scope.render.assigns as Record<string, unknown>;
  }

  /** Whether this page is being sent while it renders. */
  get isStreaming(): boolean {
    return this[FRAME].scope.render.stream !== undefined;
  }

  /**
   * Renders a partial by name, a record, a list of records, or what the options name. An empty collection is `null`.
   * @example
   * render("form", { post })
   * render({ partial: "post", collection: posts }) ?? "No posts yet."
   */
  render(options: RenderOptions, block?: PartialBlock): Markup | string | null;
  render(partial: string | object, block: PartialBlock): Markup | string | null;
  render(partial: string | object, locals?: Locals, block?: PartialBlock): Markup | string | null;
  render(first: unknown, second?: unknown, third?: unknown): Printable {
    return renderFrom(this[FRAME].current, undefined, first, second, third);
  }

  /** Runs a block and gives its markup instead of printing it. Arguments for the block go before or after it. */
  capture<Args extends readonly unknown[]>(block: Block<Args>, ...args: Args): Markup | null;
  capture<Args extends readonly unknown[]>(...args: [...Args, block: Block<NoInfer<Args>>]): Markup | null;
  capture(...args: unknown[]): Markup | null {
    const block = typeof args[0] === "function" ? args.shift() : args.pop();
    if (typeof block !== "function") throw new ArgumentError(`capture needs a block, not ${describeValue(block)}.`);
    return within(this[FRAME].current, () => captureBlock(block as Block<unknown[]>, ...args));
  }

  /** Prints from code, as an output tag would. */
  concat(content: Printable): void {
    this[CONTEXT].print(content);
  }

  /**
   * With content, adds it to a slot (`flush: true` replaces what is there). Without, gives what the slot holds.
   * @example
   * <% contentFor("side", () => { %><p>About</p><% }) %>
   */
  contentFor(name: string): Markup | null;
  contentFor(name: string, options: { flush?: boolean }, block: Block): null;
  contentFor(name: string, content: Printable, options?: { flush?: boolean }, block?: Block): null;
  contentFor(name: string, ...rest: unknown[]): Markup | null {
    if (rest.length === 0) {
      const frame = this[FRAME].current;
      return frame.scope.render.slots.read(frame, checkedSlotName(name)) ?? null;
    }
    const content = rest.findLast((each) => typeof each === "function") ?? rest[0];
    const options = rest.find((each) => each !== content && isPlainObject(each)) ?? {};
    assertKnownOptions(options, CONTENT_FOR_OPTIONS, "contentFor");
    writeSlot(this, name, content, Reflect.get(options, "flush") ? "replace" : "append");
    return null;
  }

  /** Adds to a slot, and tells a streamed layout that it need not wait for more. */
  provide(name: string, content: Printable): void {
    writeSlot(this, name, content, "provide");
  }

  /** Whether a slot holds anything but white space. */
  hasContentFor(name: string): boolean {
    const frame = this[FRAME].current;
    return frame.scope.render.slots.has(frame, checkedSlotName(name));
  }

  /** Sends all that is ready. Await it to wait for a slow client. Does nothing unless the page is streaming. */
  flush(): Promise<void> | undefined {
    const frame = this[FRAME].current;
    return frame.scope.render.stream?.flush(frame);
  }

  /** Flushes, then sends `content` at once, outside the page's own output. Does nothing unless streaming. */
  push(content: Printable): void {
    const frame = this[FRAME].current;
    frame.scope.render.stream?.push(frame, toMarkup(content, frame.scope.escapes));
  }
}
