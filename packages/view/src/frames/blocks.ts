import { capturedValue, runningBlocks } from "../context/capture.js";
import { appendValue } from "../markup/builder.js";
import { type Block, Markup } from "../markup/index.js";
import { active, within } from "./active.js";
import { Frame } from "./frame.js";
import { locateError } from "./locate-error.js";

/** The functions that were given to a printed `render` while streaming, and that hold markup themselves. */
export const printableBlocks = new WeakSet<object>();

/** Set from `printBlock` until the block that it calls has opened its frame. */
let printing: { readonly printer: Frame; frame?: Frame } | undefined;

function openBlock(owner: Frame): Frame {
  const caller = owner.current;
  const frame = new Frame(owner.scope.forBlock(caller.scope), caller, printing?.printer);
  if (printing) printing.frame = frame;
  printing = undefined;
  return frame;
}

/** Runs one of `printableBlocks` whose markup `printer` prints next, so that a flush inside it can go out. */
export function printBlock(printer: Frame, block: Block<unknown[]>, args: unknown[]): Markup | null {
  const call: NonNullable<typeof printing> = { printer };
  printing = call;
  try {
    const markup = capturedValue(within(printer, () => block(...args)));
    return call.frame?.progress?.isPlaced ? null : markup;
  } finally {
    printing = undefined;
  }
}

/** Runs the body of a function that holds markup. What it wrote wins over what it returns. */
export function runBlock(owner: Frame, body: (frame: Frame) => unknown): unknown {
  const frame = openBlock(owner);
  const outer = active.frame;
  active.frame = frame;
  try {
    const returned = body(frame);
    return returned !== undefined && frame.isEmpty ? returned : new Markup(frame.text, frame.parts);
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
  const block = { output: frame, isAdopted: false };
  const running = within(frame, () => body(frame));
  frame.suspend();
  const result = running
    .then((returned) => {
      if (returned === undefined || !frame.isEmpty) return new Markup(frame.text, frame.parts);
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
