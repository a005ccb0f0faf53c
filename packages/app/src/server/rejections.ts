import { promiseHooks } from "node:v8";
import { toError } from "@millrace/support";

/** A request, as the owner of the promises that its code makes. */
export interface PromiseOwner {
  rejected(promise: Promise<unknown>, reason: unknown): void;
  /** Something has now awaited a promise that was reported as rejected. */
  handled(promise: Promise<unknown>): void;
}

const OWNER = Symbol("millrace.owner");

type OwnedPromise = Promise<unknown> & { [OWNER]?: PromiseOwner };

let current: PromiseOwner | undefined;
let watchers = 0;
let stopHooks: (() => void) | undefined;

/**
 * Makes `owner` own the promises made from now on, and those that their continuations make. Gives the previous
 * owner, to be put back. Unlike AsyncLocalStorage, this costs nothing in a request that makes no promise.
 */
export function swapPromiseOwner(owner: PromiseOwner | undefined): PromiseOwner | undefined {
  const previous = current;
  current = owner;
  return previous;
}

export function currentPromiseOwner(): PromiseOwner | undefined {
  return current;
}

function rejectionMode(): string {
  const flags = `${process.env.NODE_OPTIONS ?? ""} ${process.execArgv.join(" ")}`;
  return [...flags.matchAll(/--unhandled[-_]rejections[= ]([\w-]+)/g)].at(-1)?.[1] ?? "throw";
}

/** Does what Node would have done without our listener. In its other modes, a listener changes nothing. */
function restoreDefault(reason: unknown): void {
  if (process.listenerCount("unhandledRejection") > 1) return;
  const mode = rejectionMode();
  if (mode === "throw") {
    process.nextTick(() => {
      throw toError(reason);
    });
  } else if (mode === "warn-with-error-code") {
    process.emitWarning(toError(reason));
    process.exitCode = 1;
  }
}

function onUnhandled(reason: unknown, promise: OwnedPromise | undefined): void {
  const owner = promise?.[OWNER];
  if (owner) owner.rejected(promise, reason);
  else restoreDefault(reason);
}

function onHandled(promise: OwnedPromise): void {
  promise[OWNER]?.handled(promise);
}

/** Gives each request its own unhandled rejections, until the returned function is called. Apps share one listener. */
export function watchRejections(): () => void {
  if (watchers++ === 0) {
    process.on("unhandledRejection", onUnhandled).on("rejectionHandled", onHandled);
    stopHooks = promiseHooks.createHook({
      init(promise: OwnedPromise) {
        if (current !== undefined) promise[OWNER] = current;
      },
      before(promise: OwnedPromise) {
        current = promise[OWNER];
      },
      after() {
        current = undefined;
      },
    }) as () => void;
  }
  return () => {
    if (--watchers > 0) return;
    process.off("unhandledRejection", onUnhandled).off("rejectionHandled", onHandled);
    stopHooks?.();
    current = undefined;
  };
}
