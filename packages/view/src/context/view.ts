// All that a helper knows of the engine. These are functions, because each member of a view is a name in templates.
import type { Markup, PlaceholderShape, Printable } from "../markup/index.js";
import type { ViewHost } from "./host.js";

export const CONTEXT: unique symbol = Symbol("context");

/** The place in a render from which a helper was called. */
export interface HelperContext {
  readonly host: ViewHost;
  readonly settings: object;
  readonly locale: string;
  /** Such as `posts/_post`; `undefined` in an inline template. */
  readonly templateName: string | undefined;
  /** What helpers keep for the length of a page, each under a key of its own. */
  readonly state: Map<unknown, unknown>;
  /** Prints `before`, the visitor's value and `after`, or nothing when there is no value. Caches keep it as structure. */
  placeholder(shape: PlaceholderShape): Markup;
  later<T>(promise: PromiseLike<T>, produce: (value: T) => Printable): Markup;
  print(content: Printable): void;
}

/** The part of a view that built-in helpers rely on. */
export interface RunningView {
  /** @internal */
  readonly [CONTEXT]: HelperContext;
  /** The templates' `this`: the controller, or the `assigns` of a render without one. */
  readonly assigns: Record<string, unknown>;
}

// `views.ts` adds the members, so that a layer can hand a whole view to an app's code without importing the helpers.
/** The `this` of a helper: every helper that templates can call by a bare name. */
export interface View extends RunningView {}

export const contextOf = (view: RunningView): HelperContext => view[CONTEXT];
export const hostOf = (view: RunningView): ViewHost => view[CONTEXT].host;

/** The settings, as far as one family of helpers declares them. */
export const settingsOf = <Settings extends object>(view: RunningView): Settings => view[CONTEXT].settings as Settings;

/** Markup that `produce` makes once `promise` has a value. What it does keeps this place in document order. */
export function later<T>(view: RunningView, promise: PromiseLike<T>, produce: (value: T) => Printable): Markup {
  return view[CONTEXT].later(promise, produce);
}
