import { isThenable } from "@millrace/support";
import { appendValue } from "../markup/builder.js";
import { type Block, h, Markup } from "../markup/index.js";
import { active, within } from "./active.js";
import { openContainer } from "./containers.js";
import { Frame } from "./frame.js";
import { locateError } from "./locate-error.js";

interface RunningBlock {
  readonly frame: Frame;
  /** Its output has been printed, so its failure is the page's and no longer only its promise's. */
  isAdopted: boolean;
}

const runningBlocks = new WeakMap<object, RunningBlock>();

const isEmpty = (frame: Frame): boolean => frame.text === "" && frame.parts === undefined;

function openBlock(owner: Frame): Frame {
  const caller = owner.current;
  return new Frame(owner.scope.forBlock(caller.scope), caller, undefined);
}

/** Runs the body of a function that holds markup. What it wrote wins over what it returns. */
export function runBlock(owner: Frame, body: (frame: Frame) => unknown): unknown {
  const frame = openBlock(owner);
  const outer = active.frame;
  active.frame = frame;
  try {
    const returned = body(frame);
    return returned !== undefined && isEmpty(frame) ? returned : new Markup(frame.text, frame.parts);
  } catch (thrown) {
    throw locateError(frame, thrown);
  } finally {
    frame.close();
    active.frame = outer;
  }
}

/** Runs the body of an `async` function that holds markup. Printing its promise prints the output as it grows. */
export function runAsyncBlock(owner: Frame, body: (frame: Frame) => Promise<unknown>): Promise<unknown> {
  const frame = openBlock(owner);
  const block: RunningBlock = { frame, isAdopted: false };
  const running = within(frame, () => body(frame));
  frame.suspend();
  const result = running
    .then((returned) => {
      if (returned === undefined || !isEmpty(frame)) return new Markup(frame.text, frame.parts);
      if (block.isAdopted) appendValue(frame, capturedValue(returned), true);
      else runningBlocks.delete(result);
      return returned;
    })
    .then(
      (value) => {
        frame.close();
        return value;
      },
      (thrown: unknown) => {
        const error = locateError(frame, thrown);
        if (block.isAdopted) frame.fail(error);
        else runningBlocks.delete(result);
        frame.close();
        throw error;
      },
    );
  // The template may not have reached the promise yet; whoever reads it still gets the rejection.
  result.catch(() => {});
  runningBlocks.set(result, block);
  return result;
}

/** The frame behind the promise of an async block, which now answers for its own failure. */
export function adoptBlock(promise: object): Frame | undefined {
  const block = runningBlocks.get(promise);
  if (block) block.isAdopted = true;
  return block?.frame;
}

function capturedValue(returned: unknown): Markup | null {
  if (returned instanceof Markup) return returned;
  if (typeof returned === "string" || Array.isArray(returned)) return h(returned);
  if (!isThenable(returned)) return null;
  return adoptBlock(returned)?.toMarkup() ?? h(Promise.resolve(returned).then(capturedValue));
}

/** Calls a block and gives its markup: what it wrote with `concat`, else what it returned, else `null`. */
export function captureBlock<Args extends readonly unknown[]>(block: Block<Args>, ...args: Args): Markup | null {
  const parent = active.frame;
  if (parent === undefined) return capturedValue(block(...args));
  const frame = openContainer(parent);
  active.frame = frame;
  try {
    const returned = block(...args);
    if (isEmpty(frame)) return capturedValue(returned);
    if (isThenable(returned)) frame.print(Promise.resolve(returned).then(() => undefined));
    return new Markup(frame.text, frame.parts);
  } finally {
    frame.close();
    active.frame = parent;
  }
}
