import { isThenable } from "@millrace/support";
import { type Block, h, Markup } from "../markup/index.js";
import type { PendingOutput } from "../markup/parts.js";
import type { RunningView } from "./view.js";

type BlockOutput = PendingOutput & { toMarkup(): Markup };

/** Output that code is adding to at this moment. */
export interface RunningOutput {
  readonly view: RunningView;
  capture<Args extends readonly unknown[]>(block: Block<Args>, args: Args): Markup | null;
}

/** Set while a template is on the call stack. It is cleared before every wait, so it never reaches another request. */
export const running: { frame: RunningOutput | undefined } = { frame: undefined };

/** Async blocks by their promises. One that is adopted has been printed, so its failure is the page's. */
export const runningBlocks = new WeakMap<object, { readonly output: BlockOutput; isAdopted: boolean }>();

/** The output behind the promise of an async block, which now answers for its own failure. */
export function adoptBlock(promise: object): BlockOutput | undefined {
  const block = runningBlocks.get(promise);
  if (block) block.isAdopted = true;
  return block?.output;
}

export function capturedValue(returned: unknown): Markup | null {
  if (returned instanceof Markup) return returned;
  if (typeof returned === "string" || Array.isArray(returned)) return h(returned);
  if (!isThenable(returned)) return null;
  return adoptBlock(returned)?.toMarkup() ?? h(Promise.resolve(returned).then(capturedValue));
}

/** Calls a block and gives its markup: what it wrote with `concat`, else what it returned, else `null`. */
export function captureBlock<Args extends readonly unknown[]>(block: Block<Args>, ...args: Args): Markup | null {
  return running.frame ? running.frame.capture(block, args) : capturedValue(block(...args));
}
