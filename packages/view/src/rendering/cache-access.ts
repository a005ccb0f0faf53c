// What the caching package needs of a running view.

import type { View } from "../context/view.js";
import type { OnRecorded, Recording } from "../frames/recorder.js";
import { recordIn, replayIn } from "../frames/recording.js";
import type { Lookup } from "../lookup/lookup.js";
import type { Markup, Printable } from "../markup/index.js";
import { FRAME } from "./view-core.js";

/** The formats, locale and variants by which the calling template finds others. */
export const lookupOf = (view: View): Lookup => view[FRAME].scope.lookup;

/** Changes whenever the calling template does. */
export function templateDigestOf(view: View): string {
  return view[FRAME].scope.template?.digest ?? "";
}

/** Whether no template that went into a recording has changed since. */
export function isCurrent(view: View, recording: Recording): boolean {
  return view[FRAME].scope.render.templates.isCurrent(recording);
}

/** Gives the markup that `produce` makes, and hands `onRecorded` a form of it to store once it has finished. */
export function record(view: View, produce: () => Printable, onRecorded: OnRecorded): Markup {
  return recordIn(view[FRAME].current, produce, onRecorded);
}

/** Gives recorded markup with this visitor's placeholders filled, and repeats its slot writes. */
export function replay(view: View, recording: Recording): Markup {
  return replayIn(view[FRAME].current, recording);
}
