import { toError } from "@millrace/support";
import { active, within } from "./active.js";
import { Frame } from "./frame.js";
import type { Scope } from "./scope.js";

export function openContainer(parent: Frame, printer?: Frame, scope: Scope = parent.scope.forContainer()): Frame {
  const frame = new Frame(scope, parent, printer);
  frame.at = parent.at;
  return frame;
}

/** Fills a container. It stays open, as a pending part, until a promise that `fill` returns has settled. */
export function fillContainer(frame: Frame, fill: (frame: Frame) => Promise<void> | void): Frame {
  const outer = active.frame;
  let filling: Promise<void> | void;
  active.frame = frame;
  try {
    filling = fill(frame);
  } catch (thrown) {
    frame.track().error = toError(thrown);
    frame.close();
    throw thrown;
  } finally {
    active.frame = outer;
  }
  if (filling) closeAfter(frame, filling);
  else frame.close();
  return frame;
}

function closeAfter(frame: Frame, filling: Promise<void>): void {
  frame.suspend();
  filling.then(
    () => frame.close(),
    (thrown: unknown) => {
      frame.fail(thrown);
      frame.close();
    },
  );
}

/** Keeps a place in document order for output that `fill` writes once `promise` has a value. */
export function runLater<T>(
  parent: Frame,
  promise: PromiseLike<T>,
  fill: (frame: Frame, value: T) => void,
  printer?: Frame,
): Frame {
  return fillContainer(openContainer(parent, printer), (frame) =>
    Promise.resolve(promise).then((value) => {
      frame.scope.render.assertRunning();
      within(frame, () => fill(frame, value));
    }),
  );
}
