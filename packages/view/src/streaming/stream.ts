import { setImmediate as nextLoopTurn } from "node:timers/promises";
import { toError } from "@millrace/support";
import type { Frame } from "../frames/frame.js";
import { VIEW_ORDER } from "../frames/positions.js";
import { fillPlaceholder } from "../frames/recording.js";
import type { FrameStream, Render } from "../frames/render.js";
import type { Markup } from "../markup/index.js";
import { textOf } from "../markup/parts.js";
import { type FlushTrace, flushChannel } from "../rendering/diagnostics.js";
import { isHeld, StreamedDocument } from "./document.js";
import { defaultCompletion, errorOverlay } from "./error-markup.js";
import type { StreamOptions, StreamResult, StreamSink } from "./types.js";

/** Awaits that never turn the event loop, such as local SQLite queries, still send and yield this often. */
const LONGEST_SILENCE_MS = 4;
const MOST_KEPT_ERRORS = 20;
const EMPTY_COMMENT = "<!---->";

/** The view of a streamed page, which its layout starts. */
export interface StreamedView {
  start(): void;
  /** Whether the layout has printed it. */
  isInDocument: boolean;
}

/** Whether nothing but templates that print it directly stand between the frame and the page. */
export function isPrintedDirectly(start: Frame): boolean {
  let frame = start;
  while (frame.printer) frame = frame.printer;
  return frame.parent === undefined;
}

/** Sends a page while it renders, and decides what each failure costs. */
export class Stream implements FrameStream {
  readonly isHtml: boolean;
  view: StreamedView | undefined;
  readonly #render: Render;
  readonly #sink: StreamSink;
  readonly #options: StreamOptions;
  readonly #document: StreamedDocument;
  readonly #errors: Error[] = [];
  #sentSize = 0;
  #padding: number;
  #isHalted = false;
  #isFinished = false;
  #sentAt = performance.now();
  /** When the present run of awaits began, if the event loop has not turned since. */
  #busySince: number | undefined;
  #drain: Promise<void> | undefined;
  #onTick: (() => void)[] = [];

  constructor(root: Frame, sink: StreamSink, options: StreamOptions, isHtml: boolean) {
    this.#render = root.scope.render;
    this.#sink = sink;
    this.#options = options;
    this.isHtml = isHtml;
    this.#padding = isHtml ? (options.padding ?? 0) : 0;
    this.#document = new StreamedDocument(root, isHtml, () => this.#nonceAttribute());
  }

  get defers(): boolean {
    return this.isHtml && this.#options.defers !== false;
  }

  get autoflushes(): boolean {
    return this.#options.autoflush !== undefined;
  }

  get isViewInDocument(): boolean {
    return this.view?.isInDocument ?? false;
  }

  startView(): void {
    this.view?.start();
  }

  /** Sends all that is ready. */
  pump(): void {
    if (this.#render.isStopped || this.#isFinished) return;
    this.#sentAt = performance.now();
    try {
      this.#render.settleSlots();
      if (!this.#isFinished) this.#send(this.#document.take());
    } catch (thrown) {
      this.halt(toError(thrown));
    }
  }

  tick(): void {
    this.#busySince = undefined;
    this.pump();
    this.wake();
  }

  /** Lets the frames that wait for a tick look again at what they wait for. */
  wake(): void {
    for (const resume of this.#onTick.splice(0)) resume();
  }

  flush(frame: Frame): Promise<void> | undefined {
    if (!this.#release(frame)) this.pump();
    return this.#drained();
  }

  push(frame: Frame, content: Markup): void {
    const capture = this.#release(frame);
    // A view that a slot started is ahead of its layout's head, which must leave first.
    if (capture?.order === VIEW_ORDER && !frame.scope.recorder) frame.print(content);
    if (capture) return;
    this.pump();
    if (!this.#render.isStopped && !this.#isFinished) this.#write(String(content));
  }

  autoflush(frame: Frame): void {
    const interval = this.#options.autoflush;
    if (interval !== undefined && performance.now() - this.#sentAt >= interval && !this.#release(frame)) this.pump();
  }

  /** A view that a slot started runs ahead of its layout, so its flush has nothing to send until the layout goes on. */
  catchUp(frame: Frame): Promise<void> | undefined {
    if (frame.scope.role !== "view" || this.view === undefined || this.view.isInDocument) return undefined;
    this.#render.scheduleTick();
    return this.#nextTick().then(() => this.pump());
  }

  /** Called as a suspended frame waits again. Gives a promise when the frame should not go on yet. */
  pace(frame: Frame): Promise<void> | undefined {
    const now = performance.now();
    this.#busySince ??= now;
    if (now - this.#sentAt >= LONGEST_SILENCE_MS || this.#document.isBackedUp(frame)) this.pump();
    const isStarving = now - this.#busySince >= LONGEST_SILENCE_MS;
    return isStarving || this.#mustWait(frame) ? this.#pause(frame) : undefined;
  }

  handleFailure(frame: Frame, error: Error): void {
    const { role, kind, recorder, isDeferred } = frame.scope;
    const isFatal = this.#sentSize === 0 ? role !== "partial" && !isDeferred : role === "layout" && kind === "template";
    if (isFatal) {
      this.halt(error);
      return;
    }
    if (isHeld(frame)) {
      frame.parts = undefined;
      frame.text = "";
    }
    recorder?.spoil();
    this.#report(error);
  }

  /** Ends a page that cannot go on. Before the first byte, that leaves room for an ordinary error response. */
  halt(error: Error): void {
    if (this.#render.isStopped || this.#isFinished) return;
    this.#isHalted = this.#sentSize > 0;
    if (this.#isHalted) this.#report(error);
    this.#render.stop(error);
  }

  /** Call once the page has settled or stopped. Throws a failure that came before the first byte. */
  finish(): StreamResult {
    const { isStopped, failure } = this.#render;
    const errors = this.#errors;
    if (!isStopped) {
      try {
        const isShown = errors.length > 0 && this.isHtml && Boolean(this.#options.renderErrors);
        const rest = this.#padded(this.#document.finish(isShown ? () => this.#shownErrors() : undefined));
        this.#isFinished = true;
        this.#publish(rest);
        return { outcome: errors.length > 0 ? "recovered" : "complete", rest, errors };
      } catch (thrown) {
        this.halt(toError(thrown));
        return this.finish();
      }
    }
    this.wake();
    if (this.#isHalted) return { outcome: "failed", rest: this.isHtml ? this.#completion() : "", errors };
    if (failure) throw failure;
    return { outcome: "aborted", rest: "", errors };
  }

  /** Lets the frame's output so far leave, with that of the templates around it. Gives the capture that stops it. */
  #release(start: Frame): Frame | undefined {
    // The callers of a suspended frame have had their results, and have printed them or not.
    let hasReturned = false;
    for (let frame = start; frame.parent; frame = frame.printer ?? frame.parent) {
      const progress = frame.track();
      progress.isReleased = true;
      hasReturned ||= progress.isSuspended;
      if (hasReturned) continue;
      if (frame.printer === undefined) return frame;
      frame.place(frame.printer);
    }
    return undefined;
  }

  #mustWait(frame: Frame): boolean {
    if (this.#render.isStopped) return false;
    if (this.#sink.isCongested) return true;
    return this.#document.isBackedUp(frame) && isPrintedDirectly(frame) && !this.#render.isHoldingSlots;
  }

  async #pause(frame: Frame): Promise<void> {
    await nextLoopTurn();
    while (this.#mustWait(frame)) await (this.#drained() ?? this.#nextTick());
  }

  #nextTick(): Promise<void> {
    return new Promise((resume) => this.#onTick.push(resume));
  }

  #drained(): Promise<void> | undefined {
    if (!this.#sink.isCongested || this.#render.isStopped) return undefined;
    this.#drain ??= this.#sink.drained().then(() => {
      this.#drain = undefined;
    });
    return this.#drain;
  }

  #send(text: string): void {
    if (text !== "") this.#write(this.#padded(text));
  }

  #write(text: string): void {
    if (text === "") return;
    this.#sentSize += text.length;
    this.#sink.write(text);
    this.#publish(text);
  }

  #publish(text: string): void {
    if (!flushChannel.hasSubscribers || text === "") return;
    flushChannel.publish({ assigns: this.#render.assigns, bytes: Buffer.byteLength(text) } satisfies FlushTrace);
  }

  #padded(text: string): string {
    if (this.#padding === 0) return text;
    const at = (this.#document.position.commentOffset ?? -1) - this.#sentSize;
    if (at < 0) return text;
    const missing = this.#padding - Buffer.byteLength(text);
    this.#padding = 0;
    if (missing <= 0) return text;
    return `${text.slice(0, at)}<!--${" ".repeat(Math.max(0, missing - EMPTY_COMMENT.length))}-->${text.slice(at)}`;
  }

  #report(error: Error): void {
    if (this.#errors.length < MOST_KEPT_ERRORS) this.#errors.push(error);
    this.#options.onError?.(error);
  }

  #shownErrors(): string {
    const { renderErrors } = this.#options;
    if (typeof renderErrors !== "function") return errorOverlay(this.#errors, this.#nonceAttribute());
    try {
      const shown = renderErrors(this.#errors);
      return typeof shown === "string" ? shown : textOf(shown, true);
    } catch (thrown) {
      this.#report(toError(thrown));
      return "";
    }
  }

  #completion(): string {
    const { completion, renderErrors } = this.#options;
    const closers = this.#document.position.closeAll();
    if (renderErrors) return `${closers}${this.#shownErrors()}</body></html>`;
    if (typeof completion === "function")
      return closers + completion(this.#render.host.fillPlaceholder?.("nonce", []) ?? null);
    return closers + (completion ?? defaultCompletion(this.#nonceAttribute(), this.#render.host.request?.basePath));
  }

  #nonceAttribute(): string {
    return fillPlaceholder(this.#render, { kind: "nonce", args: [], before: ' nonce="', after: '"' }).text;
  }
}
