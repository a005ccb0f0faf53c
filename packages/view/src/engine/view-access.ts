// What helpers need of the engine. These are functions because every member of a view is a name in templates.
import type { Lookup } from "../lookup/lookup.js";
import { appendValue } from "../markup/builder.js";
import { Markup, type PlaceholderKind, type PlaceholderShape, type Printable } from "../markup/index.js";
import { runLater } from "./containers.js";
import type { ViewHost } from "./host.js";
import type { OnRecorded, Recording } from "./recorder.js";
import { fillPlaceholder, recordIn, replayIn } from "./recording.js";
import type { ViewSettings } from "./settings.js";
import { FRAME, type ViewCore } from "./view.js";

export const hostOf = (view: ViewCore): ViewHost => view[FRAME].scope.render.host;

export const settingsOf = (view: ViewCore): ViewSettings => view[FRAME].scope.render.engine.settings;

export const localeOf = (view: ViewCore): string => view[FRAME].scope.lookup.locale;

/** The formats, locale and variants by which the calling template finds others. */
export const lookupOf = (view: ViewCore): Lookup => view[FRAME].scope.lookup;

/** The calling template's name, such as `posts/_post`; `undefined` in an inline template. */
export function templatePathOf(view: ViewCore): string | undefined {
  const { template } = view[FRAME].scope;
  return template === undefined || template.isInline ? undefined : template.name;
}

/** Changes whenever the calling template does. */
export function templateDigestOf(view: ViewCore): string {
  return view[FRAME].scope.template?.digest ?? "";
}

/** Whether no template that went into a recording has changed since. */
export function isCurrent(view: ViewCore, recording: Recording): boolean {
  return view[FRAME].scope.render.engine.isCurrent(recording);
}

/** A helper's state for the length of one page, made on first use. */
export function renderState<T>(view: ViewCore, key: unknown, create: () => T): T {
  const { state } = view[FRAME].scope.render;
  if (!state.has(key)) state.set(key, create());
  return state.get(key) as T;
}

/** Prints `before`, the visitor's value and `after`, or nothing when there is no value. Caches keep it as structure. */
export function placeholder(
  view: ViewCore,
  kind: PlaceholderKind,
  { args = [], before = "", after = "" }: Partial<Omit<PlaceholderShape, "kind">> = {},
): Markup {
  return new Markup("", [fillPlaceholder(view[FRAME].scope.render, { kind, args, before, after })]);
}

/** Markup that `produce` makes once `promise` has a value. What it does keeps this place in document order. */
export function later<T>(view: ViewCore, promise: PromiseLike<T>, produce: (value: T) => Printable): Markup {
  return runLater(view[FRAME].current, promise, (frame, value) =>
    appendValue(frame, produce(value), frame.scope.escapes),
  ).toMarkup();
}

/** Gives the markup that `produce` makes, and hands `onRecorded` a form of it to store once it has finished. */
export function record(view: ViewCore, produce: () => Printable, onRecorded: OnRecorded): Markup {
  return recordIn(view[FRAME].current, produce, onRecorded);
}

/** Gives recorded markup with this visitor's placeholders filled, and repeats its slot writes. */
export function replay(view: ViewCore, recording: Recording): Markup {
  return replayIn(view[FRAME].current, recording);
}
