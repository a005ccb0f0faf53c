import { Frame } from "../frames/frame.js";
import { sealText } from "../markup/builder.js";
import { type Output, type Part, Placeholder } from "../markup/parts.js";
import { DeferredPanel } from "../rendering/deferred.js";
import { HtmlPosition } from "./html-position.js";
import { fallbackEnd, fallbackStart, swapScript } from "./panel-markup.js";

/** How much a waiting partial may write before it stops being held back. */
const BUFFER_SIZE = 64 * 1024;
const MOST_BUFFERED_PARTS = 1024;

/** How much of one frame is kept after it has been sent, in case it is printed again or is being cached. */
const RETAINED_SIZE = 1024 * 1024;
const RECORDED_SIZE = 8 * 1024 * 1024;

interface Cursor {
  readonly output: Output;
  index: number;
  /** How much text had been read when the cursor came here. */
  readonly startedAt: number;
  /** The panel whose fallback this is. */
  readonly panel?: Swap | undefined;
}

interface Swap {
  readonly id: number;
  readonly panel: DeferredPanel;
}

/** A partial is held until its own code ends, so that one that throws leaves nothing half open. */
export function isHeld(frame: Frame): boolean {
  return frame.scope.role === "partial" && frame.scope.kind !== "container" && !frame.progress?.isReleased;
}

function hasOutgrownBuffer({ text, parts = [] }: Frame, from = 0): boolean {
  if (parts.length - from > MOST_BUFFERED_PARTS) return true;
  let size = text.length;
  for (let index = from; index < parts.length; index++)
    size += typeof parts[index] === "string" ? (parts[index] as string).length : 0;
  return size > BUFFER_SIZE;
}

/** Reads a page's tree of output in document order, as far as it is ready. */
export class StreamedDocument {
  readonly position: HtmlPosition = new HtmlPosition();
  readonly #isHtml: boolean;
  readonly #nonceAttribute: () => string;
  readonly #cursors: Cursor[];
  #swaps: Swap[] = [];
  #nextSwapId = 1;
  #readSize = 0;
  /** Read, but not yet shown to `position`. */
  #fresh = "";
  #ready = "";
  /** `</body>` and what follows it, kept back while something may still have to go before it. */
  #closing: string | undefined;

  constructor(root: Frame, isHtml: boolean, nonceAttribute: () => string) {
    this.#cursors = [{ output: root, index: 0, startedAt: 0 }];
    this.#isHtml = isHtml;
    this.#nonceAttribute = nonceAttribute;
  }

  /** Gives the text that has become ready since the last call. */
  take(): string {
    this.#advance(this.#cursors);
    if (this.#cursors.length === 0) this.#keepClosing();
    this.#swapReadyPanels();
    return this.#takeReady();
  }

  /** Gives all that is left of a finished page, with what `foot` gives at the foot of its body. */
  finish(foot?: () => string): string {
    this.#advance(this.#cursors);
    if (foot === undefined && this.#swaps.length === 0) return this.#takeReady() + (this.#closing ?? "");
    this.#keepClosing();
    this.#sync();
    if (foot || !this.position.isInFlow) this.#ready += this.position.closeAll();
    this.#swapReadyPanels();
    return this.#takeReady() + (foot?.() ?? "") + this.#closing;
  }

  /** Whether the frame has written more than a buffer that cannot leave until something before it is ready. */
  isBackedUp(frame: Frame): boolean {
    if (frame.text.length <= BUFFER_SIZE && (frame.parts?.length ?? 0) <= MOST_BUFFERED_PARTS) return false;
    return hasOutgrownBuffer(frame, this.#cursors.find((cursor) => cursor.output === frame)?.index);
  }

  #write(text: string): void {
    this.#fresh += text;
    this.#readSize += text.length;
  }

  #sync(): void {
    if (this.#isHtml) this.position.add(this.#fresh);
    this.#ready += this.#fresh;
    this.#fresh = "";
  }

  #takeReady(): string {
    this.#sync();
    const text = this.#ready;
    this.#ready = "";
    return text;
  }

  #keepClosing(): void {
    if (this.#closing !== undefined) return;
    const at = this.#isHtml ? this.#fresh.lastIndexOf("</body") : -1;
    this.#closing = at === -1 ? "" : this.#fresh.slice(at);
    if (at !== -1) this.#fresh = this.#fresh.slice(0, at);
  }

  #advance(cursors: Cursor[]): void {
    for (let cursor = cursors.at(-1); cursor; cursor = cursors.at(-1)) {
      const { output } = cursor;
      const isOpen = output instanceof Frame && output.isOpen;
      if (isOpen && !this.#open(output)) break;
      const part = output.parts?.[cursor.index];
      if (part !== undefined) {
        cursor.index++;
        this.#read(part, cursors);
      } else if (isOpen) break;
      else this.#leave(cursors.pop()!);
    }
    for (const cursor of cursors) this.#dropSent(cursor);
  }

  /** Makes what a running frame has written so far readable, unless the frame is held. */
  #open(frame: Frame): boolean {
    if (isHeld(frame)) {
      if (!hasOutgrownBuffer(frame)) return false;
      frame.track().isReleased = true;
    }
    if (frame.text !== "") sealText(frame);
    return true;
  }

  #read(part: Part, cursors: Cursor[]): void {
    if (typeof part === "string") this.#write(part);
    else if (part instanceof Placeholder) this.#write(part.text);
    else if (part instanceof DeferredPanel && !part.isReady && this.#isBetweenTags()) {
      const id = this.#nextSwapId++;
      this.#write(fallbackStart(id));
      cursors.push({ output: part.fallback, index: 0, startedAt: this.#readSize, panel: { id, panel: part } });
    } else if (!(part instanceof Promise)) {
      part.assertIntact();
      cursors.push({ output: part, index: 0, startedAt: this.#readSize });
    }
  }

  #leave({ output, panel, startedAt }: Cursor): void {
    this.#write(output.text);
    if (panel) {
      this.#write(fallbackEnd(panel.id));
      this.#swaps.push(panel);
    } else if (this.#isHtml && output instanceof Frame && output.progress?.error && this.#readSize > startedAt) {
      this.#sync();
      this.#ready += this.position.closeToken();
    }
  }

  #isBetweenTags(): boolean {
    this.#sync();
    return this.position.isBetweenTags;
  }

  #dropSent(cursor: Cursor): void {
    const { output, startedAt } = cursor;
    if (!(output instanceof Frame) || cursor.index === 0) return;
    if (this.#readSize - startedAt <= (output.scope.recorder ? RECORDED_SIZE : RETAINED_SIZE)) return;
    output.parts = output.parts?.slice(cursor.index);
    output.track().isTruncated = true;
    cursor.index = 0;
  }

  #swapReadyPanels(): void {
    if (this.#swaps.length === 0) return;
    this.#sync();
    if (!this.position.isInFlow) return;
    const swaps = this.#swaps;
    this.#swaps = [];
    const waiting = swaps.filter((swap) => !swap.panel.isReady || !this.#swap(swap));
    this.#swaps = [...waiting, ...this.#swaps];
  }

  #swap({ id, panel }: Swap): true {
    this.#write(`<template data-defer="${id}">`);
    this.#advance([{ output: panel, index: 0, startedAt: this.#readSize }]);
    this.#write(`</template>${swapScript(id, this.#nonceAttribute())}`);
    return true;
  }
}
