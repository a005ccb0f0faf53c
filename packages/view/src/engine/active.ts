import type { Frame } from "./frame.js";

/**
 * The frame whose code is on the call stack. It is cleared before every wait, so it never
 * carries anything from one request to another.
 */
export const active: { frame: Frame | undefined } = { frame: undefined };

export function within<T>(frame: Frame, work: () => T): T {
  const outer = active.frame;
  active.frame = frame;
  try {
    return work();
  } finally {
    active.frame = outer;
  }
}
