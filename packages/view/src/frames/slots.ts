import type { SlotUse } from "../compiler/waits.js";
import { SlotSentError } from "../errors.js";
import { appendOutput } from "../markup/builder.js";
import { h, type Markup, type Printable } from "../markup/index.js";
import { hasVisibleText } from "../markup/parts.js";
import { openContainer } from "./containers.js";
import type { Frame } from "./frame.js";
import { insertInOrder, isInView, type Position, positionOf, precedes } from "./positions.js";
import type { Render } from "./render.js";

/** `provide` also says that the layout need not wait for more; `replace` drops what came before. */
export type SlotWriteMode = "append" | "provide" | "replace";

export interface SlotWrite {
  readonly name: string;
  readonly mode: SlotWriteMode;
  readonly content: Markup;
  readonly position: Position;
}

interface Hold {
  isReady(): boolean;
  release(): void;
}

const NO_WRITES: readonly SlotWrite[] = [];

/** The position of what `frame` does next. */
function nextPosition(frame: Frame): Position {
  const position = positionOf(frame);
  position.push(frame.scope.render.nextOrder++);
  return position;
}

/** Whether a waiting frame can still write the slot, going by what its template and their callers say. */
function mayWrite(waiting: Frame, name: string | undefined): boolean {
  for (let frame: Frame | undefined = waiting; frame; frame = frame.parent) {
    const { template, lookup } = frame.scope;
    if (template === undefined) continue;
    const { slots, writesFromAfar } = lookup.reachOf(template);
    if ((frame === waiting || writesFromAfar) && (name === undefined ? slots.size > 0 : slots.has(name))) return true;
  }
  return false;
}

/** The named content of a page. A read sees exactly the writes that precede it in document order. */
export class Slots {
  readonly #render: Render;
  readonly #writes = new Map<string, SlotWrite[]>();
  readonly #sent = new Set<string>();
  #holds: Hold[] = [];

  constructor(render: Render) {
    this.#render = render;
  }

  get hasHolds(): boolean {
    return this.#holds.length > 0;
  }

  write(frame: Frame, name: string, content: Markup, mode: SlotWriteMode): void {
    const write: SlotWrite = { name, mode, content: this.#adopt(frame, content), position: nextPosition(frame) };
    if (this.#sent.has(name) && isInView(write.position)) {
      throw new SlotSentError(
        `The slot "${name}" was written after the streamed layout had sent it. Write it before the view first ` +
          `waits, or put <%# provides: ${name} %> in the view and use contentFor, so that the layout waits for it.`,
      );
    }
    const writes = this.#writes.get(name);
    if (writes) insertInOrder(writes, write);
    else this.#writes.set(name, [write]);
    frame.scope.recorder?.noteWrite(write);
  }

  /** The content so far, or `undefined` when it is blank. The compiler puts `hold` before this. */
  read(frame: Frame, name: string): Markup | undefined {
    this.#render.stream?.startView();
    return this.#take(name, nextPosition(frame));
  }

  has(frame: Frame, name: string): boolean {
    this.#render.stream?.startView();
    const position = nextPosition(frame);
    // More content cannot change a yes, so only a no closes the slot.
    return hasVisibleText(this.#content(name, position)) || this.#take(name, position) !== undefined;
  }

  /** The content to print: a pending part when more may come, so that the reader can go on. */
  print(frame: Frame, name: string): Printable {
    this.#render.stream?.startView();
    const position = nextPosition(frame);
    const isReady = (): boolean => this.#isReady(frame, name, position, "print");
    if (isReady()) return this.#take(name, position) ?? "";
    const pending = openContainer(frame);
    pending.track().isInert = true;
    pending.suspend();
    this.#addHold(isReady, () => {
      const content = this.#take(name, position);
      if (content) appendOutput(pending, content);
      pending.close();
    });
    return pending.toMarkup();
  }

  /** `undefined` when the slot (or, without a name, every slot) can be read now; else a promise of that moment. */
  hold(frame: Frame, name: string | undefined, use: SlotUse): Promise<void> | undefined {
    this.#render.stream?.startView();
    const position = nextPosition(frame);
    const isReady = (): boolean => this.#isReady(frame, name, position, use);
    return isReady() ? undefined : new Promise((release) => this.#addHold(isReady, release));
  }

  /** Releases the readers that need wait no longer. One release can ready another. */
  settle(): void {
    for (let waiting = -1; waiting !== this.#holds.length; ) {
      const holds = this.#holds;
      waiting = holds.length;
      this.#holds = [];
      for (const hold of holds) {
        if (this.#render.isStopped || hold.isReady()) hold.release();
        else this.#holds.push(hold);
      }
    }
  }

  #addHold(isReady: () => boolean, release: () => void): void {
    this.#holds.push({ isReady, release });
    this.#render.scheduleTick();
  }

  /** Promises in the content become frames now, at the writer's place in the document. */
  #adopt(frame: Frame, content: Markup): Markup {
    if (content.parts === undefined) return content;
    const holder = openContainer(frame);
    appendOutput(holder, content);
    holder.close();
    return holder.toMarkup();
  }

  #visibleWrites(name: string, position: Position): readonly SlotWrite[] {
    return this.#writes.get(name)?.filter((write) => precedes(write.position, position)) ?? NO_WRITES;
  }

  #content(name: string, position: Position): Markup {
    const writes = this.#visibleWrites(name, position);
    const first = Math.max(
      0,
      writes.findLastIndex((write) => write.mode === "replace"),
    );
    return writes.length === 1 ? writes[0]!.content : h(writes.slice(first).map((write) => write.content));
  }

  #take(name: string, position: Position): Markup | undefined {
    if (this.#render.stream && !isInView(position)) this.#sent.add(name);
    const content = this.#content(name, position);
    return hasVisibleText(content) || !content.isFinished ? content : undefined;
  }

  #isReady(reader: Frame, name: string | undefined, position: Position, use: SlotUse): boolean {
    if (this.#render.suspended.size === 0) return true;
    if (name === undefined || use === "print") return !this.#mayGrow(reader, name, position);
    const content = this.#content(name, position);
    const isPresent = use !== "value" && hasVisibleText(content);
    if (isPresent && use === "presence") return true;
    return (isPresent || content.isFinished) && !this.#mayGrow(reader, name, position);
  }

  #mayGrow(reader: Frame, name: string | undefined, position: Position): boolean {
    const writes = name === undefined ? NO_WRITES : this.#visibleWrites(name, position);
    const limit = writes.find((write) => write.mode === "provide")?.position ?? position;
    // Below the view nothing can leave before the view ends, so waiting for all of it costs nothing.
    const isBelowView = this.#render.stream?.isViewInDocument === true && !isInView(position);
    for (const frame of this.#render.suspended) {
      if (frame.progress?.isInert || (frame.scope.isDeferred && !reader.scope.isDeferred)) continue;
      const waitingAt = positionOf(frame);
      if (isBelowView && isInView(waitingAt)) return true;
      if (precedes(waitingAt, isInView(waitingAt) ? limit : position) && mayWrite(frame, name)) return true;
    }
    return false;
  }
}
