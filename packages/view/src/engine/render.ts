import { RenderStopped } from "../errors.js";
import type { Stream } from "../streaming/stream.js";
import type { Engine } from "./engine.js";
import type { Frame } from "./frame.js";
import type { HelperSet } from "./helper-set.js";
import type { ViewHost } from "./host.js";
import { Recordings } from "./recorder.js";
import { Slots } from "./slots.js";

/** Everything that the frames of one page share. */
export class Render {
  readonly engine: Engine;
  readonly assigns: object;
  readonly helpers: HelperSet;
  readonly host: ViewHost;
  nextOrder = 0;
  stream: Stream | undefined = undefined;
  isStopped = false;
  /** Why the render stopped, unless it was aborted. */
  failure: Error | undefined = undefined;
  #slots: Slots | undefined;
  #recordings: Recordings | undefined;
  #suspended: Set<Frame> | undefined;
  #state: Map<unknown, unknown> | undefined;
  #stopListeners: Set<() => void> | undefined;
  #isTickScheduled = false;

  constructor(engine: Engine, assigns: object, helpers: HelperSet, host: ViewHost) {
    this.engine = engine;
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
