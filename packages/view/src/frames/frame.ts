import { isThenable, MillraceError } from "@millrace/support";
import { adoptBlock, capturedValue } from "../context/capture.js";
import type { View } from "../context/view.js";
import { appendValue, sealText, type Writable } from "../markup/builder.js";
import { type Block, EMPTY, escapeHtml, Markup, type Printable } from "../markup/index.js";
import type { Part, PendingOutput } from "../markup/parts.js";
import { active } from "./active.js";
import { openContainer, runLater } from "./containers.js";
import { locateError } from "./locate-error.js";
import type { Scope } from "./scope.js";

/** The state that only a frame that waits, flushes or fails has, kept apart so that the others stay cheap. */
class Progress {
  /** Its code has handed control back without finishing. */
  isSuspended = false;
  /** It stands in its printer's parts already, so its result prints nothing. */
  isPlaced = false;
  /** Its output may leave before its code ends. */
  isReleased = false;
  /** The stream has dropped what it sent of it. */
  isTruncated = false;
  /** It only waits for a slot, so no slot need wait for it. */
  isInert = false;
  error: Error | undefined = undefined;
  /** How many suspended frames there are among it and those that it started. */
  unsettled = 0;
  onClosed: (() => void)[] | undefined = undefined;
  onSettled: (() => void)[] | undefined = undefined;
}

/** One run of a template, a block or a container, and the output that it has written. */
export class Frame implements PendingOutput, Writable {
  declare text: string;
  declare parts: Part[] | undefined;
  /** The offset in the template's source of the statement that is running. */
  declare at: number;
  declare isOpen: boolean;
  declare readonly scope: Scope;
  /** The frame that started this one. With `order`, it gives the place in document order. */
  declare readonly parent: Frame | undefined;
  declare order: number;
  declare readonly calledAt: number;
  /** The frame that is certain to print this one next. A flush can only pass through printers. */
  declare printer: Frame | undefined;
  declare progress: Progress | undefined;
  declare private facade: View | undefined;

  constructor(scope: Scope, parent: Frame | undefined, printer: Frame | undefined) {
    this.text = "";
    this.parts = undefined;
    this.at = 0;
    this.isOpen = true;
    this.scope = scope;
    this.parent = parent;
    this.order = scope.render.nextOrder++;
    this.calledAt = parent === undefined ? 0 : parent.at;
    this.printer = printer;
    this.progress = undefined;
    this.facade = undefined;
  }

  /** The `this` of helpers called from this frame. */
  get view(): View {
    this.facade ??= this.scope.render.helpers.createView(this);
    return this.facade;
  }

  /** The frame that is running on this one's behalf: a closure written here may be called from deeper in. */
  get current(): Frame {
    const running = active.frame;
    return running !== undefined && running.scope.render === this.scope.render ? running : this;
  }

  /** Whether this frame's code has ended, and that of every frame it started. */
  get isSettled(): boolean {
    return !this.isOpen && (this.progress === undefined || this.progress.unsettled === 0);
  }

  get isEmpty(): boolean {
    return this.text === "" && this.parts === undefined;
  }

  track(): Progress {
    this.progress ??= new Progress();
    return this.progress;
  }

  print(value: Printable): void {
    if (typeof value === "string") this.text += escapeHtml(value);
    else if (typeof value === "number") this.text += value;
    else appendValue(this, value, true);
  }

  printRaw(value: Printable): void {
    appendValue(this, value, false);
  }

  addPromise(promise: PromiseLike<unknown>, escapes: boolean): void {
    const pending =
      adoptBlock(promise) ?? runLater(this, promise, (frame, value) => appendValue(frame, value, escapes));
    sealText(this).push(pending);
  }

  capture<Args extends readonly unknown[]>(block: Block<Args>, args: Args): Markup | null {
    const frame = openContainer(this);
    active.frame = frame;
    try {
      const returned = block(...args);
      if (frame.isEmpty) return capturedValue(returned);
      if (isThenable(returned)) frame.print(Promise.resolve(returned).then(() => undefined));
      return new Markup(frame.text, frame.parts);
    } finally {
      frame.close();
      active.frame = this;
    }
  }

  /** The output as markup, whether or not a flush has placed it. */
  toMarkup(): Markup {
    const isWhole = !this.isOpen && this.progress?.error === undefined && this.progress?.isTruncated !== true;
    return isWhole ? new Markup(this.text, this.parts) : new Markup("", [this]);
  }

  /** What is left for the caller to print. */
  result(): Markup {
    return this.progress?.isPlaced ? EMPTY : this.toMarkup();
  }

  /** Puts the frame in its printer's output now, ahead of its result. */
  place(printer: Frame): void {
    const progress = this.track();
    if (!progress.isPlaced) sealText(printer).push(this);
    progress.isPlaced = true;
  }

  /** Notes that the frame's code has returned to its caller while still waiting. */
  suspend(): void {
    this.track().isSuspended = true;
    this.scope.render.suspended.add(this);
    for (let frame: Frame | undefined = this; frame; frame = frame.parent) frame.track().unsettled++;
  }

  /** Until the frame is suspended its caller is still on the stack, and deals with the error. */
  fail(thrown: unknown): void {
    const progress = this.track();
    progress.error = locateError(this, thrown);
    if (progress.isSuspended) this.scope.render.handleFailure(this, progress.error);
  }

  close(): void {
    this.isOpen = false;
    const { progress } = this;
    if (progress?.isSuspended) this.closeSuspended(progress);
    else if (progress?.unsettled === 0) for (const listener of progress.onSettled?.splice(0) ?? []) listener();
  }

  private closeSuspended(progress: Progress): void {
    const { render } = this.scope;
    if (active.frame === this) active.frame = undefined;
    render.suspended.delete(this);
    const listeners = progress.onClosed ?? [];
    for (let frame: Frame | undefined = this; frame; frame = frame.parent) {
      const ancestor = frame.track();
      if (--ancestor.unsettled > 0 || frame.isOpen || ancestor.onSettled === undefined) continue;
      listeners.push(...ancestor.onSettled);
      ancestor.onSettled = undefined;
    }
    for (const listener of listeners) listener();
    render.scheduleTick();
  }

  closed(): Promise<void> {
    if (!this.isOpen) return Promise.resolve();
    const progress = this.track();
    return new Promise((resolve) => {
      progress.onClosed ??= [];
      progress.onClosed.push(resolve);
    });
  }

  /** Calls `listener` once the frame has settled, at once if it has. The listener must not throw. */
  whenSettled(listener: () => void): void {
    if (this.isSettled) {
      listener();
      return;
    }
    const progress = this.track();
    progress.onSettled ??= [];
    progress.onSettled.push(listener);
  }

  assertIntact(): void {
    if (!this.progress?.isTruncated) return;
    throw new MillraceError(
      "This markup is over a megabyte and has been streamed already, so it cannot be used a second time. " +
        "Render it twice, or turn streaming off for this page.",
    );
  }
}
