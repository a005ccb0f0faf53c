import type { ViewHost } from "../context/host.js";
import type { View } from "../context/view.js";
import { RenderStopped } from "../errors.js";
import type { CombinedFacts } from "../lookup/combined-facts.js";
import type { Lookups } from "../lookup/lookups.js";
import type { Markup } from "../markup/index.js";
import type { Frame } from "./frame.js";
import { Recordings } from "./recorder.js";
import { Slots } from "./slots.js";

/** What the frames of a streamed page ask of its stream. */
export interface FrameStream {
  readonly defers: boolean;
  readonly autoflushes: boolean;
  readonly isViewInDocument: boolean;
  startView(): void;
  tick(): void;
  flush(frame: Frame): Promise<void> | undefined;
  push(frame: Frame, content: Markup): void;
  autoflush(frame: Frame): void;
  catchUp(frame: Frame): Promise<void> | undefined;
  pace(frame: Frame): Promise<void> | undefined;
  handleFailure(frame: Frame, error: Error): void;
  halt(error: Error): void;
}

/** The bare names of templates. */
export interface Helpers {
  /** Holds every helper, so that compiled code can ask `name in prototype`. */
  readonly prototype: object;
  readonly names: readonly string[];
  createView(frame: Frame): View;
  /** Whether the helper is a function of the view, and not a getter. */
  isMethod(name: string): boolean;
  mayPrintForgeryToken(facts: CombinedFacts): boolean;
}

/** Everything that the frames of one page share. */
export class Render {
  readonly templates: Lookups;
  readonly assigns: object;
  readonly helpers: Helpers;
  readonly host: ViewHost;
  nextOrder = 0;
  stream: FrameStream | undefined = undefined;
  isStopped = false;
  /** Why the render stopped, unless it was aborted. */
  failure: Error | undefined = undefined;
  #slots: Slots | undefined;
  #recordings: Recordings | undefined;
  #suspended: Set<Frame> | undefined;
  #state: Map<unknown, unknown> | undefined;
  #stopListeners: Set<() => void> | undefined;
  #isTickScheduled = false;

  constructor(templates: Lookups, assigns: object, helpers: Helpers, host: ViewHost) {
    this.templates = templates;
    this.assigns = assigns;
    this.helpers = helpers;
    this.host = host;
  }

  get slots(): Slots {
    this.#slots ??= new Slots(this);
    return this.#slots;
  }

  get recordings(): Recordings {
    this.#recordings ??= new Recordings(this);
    return this.#recordings;
  }

  /** The frames whose code is waiting. */
  get suspended(): Set<Frame> {
    this.#suspended ??= new Set();
    return this.#suspended;
  }

  /** What helpers keep for the length of a page. */
  get state(): Map<unknown, unknown> {
    this.#state ??= new Map();
    return this.#state;
  }

  get isHoldingSlots(): boolean {
    return this.#slots?.hasHolds ?? false;
  }

  settleSlots(): void {
    this.#slots?.settle();
  }

  /** Asks for one look at held slots and unsent output, once every promise that is ready has run. */
  scheduleTick(): void {
    if (this.#isTickScheduled || this.isStopped || (this.stream === undefined && !this.isHoldingSlots)) return;
    this.#isTickScheduled = true;
    process.nextTick(() => {
      this.#isTickScheduled = false;
      if (this.stream) this.stream.tick();
      else this.settleSlots();
    });
  }

  /** Deals with a failure that has no caller to throw to. */
  handleFailure(frame: Frame, error: Error): void {
    if (this.isStopped) return;
    if (this.stream) this.stream.handleFailure(frame, error);
    else this.stop(error);
  }

  assertRunning(): void {
    if (this.isStopped) throw new RenderStopped();
  }

  /** Returns the function that takes the listener off again. */
  whenStopped(listener: () => void): () => void {
    this.#stopListeners ??= new Set();
    const listeners = this.#stopListeners.add(listener);
    return () => void listeners.delete(listener);
  }

  /** Ends the render early: each waiting template unwinds when it next resumes. */
  stop(failure?: Error): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.failure = failure;
    this.settleSlots();
    this.finishRecordings();
    for (const listener of this.#stopListeners ?? []) listener();
  }

  finishRecordings(): void {
    this.#recordings?.finishAll();
  }
}
