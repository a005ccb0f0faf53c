import { running } from "../context/capture.js";
import type { Frame } from "./frame.js";

/** The frame whose code is on the call stack. */
export const active = running as { frame: Frame | undefined };

export function within<T>(frame: Frame, work: () => T): T {
  const outer = active.frame;
  active.frame = frame;
  try {
    return work();
  } finally {
    active.frame = outer;
  }
}
