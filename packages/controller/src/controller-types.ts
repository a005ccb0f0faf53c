// The layers below know no `Controller`. These are their types as an app meets them, with that class filled in.
import type { CacheHelpers } from "@millrace/caching";
import type { RouteHelpers } from "@millrace/router";
import type { View } from "@millrace/view";
import type * as render from "./answers/options.js";
import type { DELEGATED } from "./answers/view-helpers.js";
import type * as chain from "./chain/callbacks.js";
import type { Controller } from "./controller.js";
import type * as filters from "./definition/filters.js";
import type * as actions from "./features/caching/action-options.js";
import type * as pages from "./features/caching/pages.js";
import type * as policy from "./features/policy/policy.js";
import type * as streaming from "./features/streaming/settings.js";
import type * as environment from "./request/environment.js";

/** The name of a method, or a function of the controller. A promise that it returns is awaited. */
export type Callback<C = Controller> = chain.Callback<C>;

/** The name of a method that takes `next`, or a function of the controller and `next`. */
export type AroundCallback<C = Controller> = chain.AroundCallback<C>;

/** The options of `beforeAction` and its siblings. */
export interface CallbackOptions<C = Controller> extends chain.CallbackOptions<C> {}

/** Says which requests a class macro applies to. */
export interface FilterOptions<C = Controller> extends filters.FilterOptions<C> {}

/** The options of `cachesAction`. */
export interface CachesActionOptions<C = Controller> extends actions.CachesActionOptions<C> {}

/** The options of `cachesPage`. */
export interface CachesPageOptions<C = Controller> extends pages.CachesPageOptions<C> {}

/** Each directive takes its sources, `true` if it needs none, or `false` to drop an inherited one. */
export type ContentSecurityPolicy<C = Controller> = policy.ContentSecurityPolicy<C>;

/** What a controller's `render` takes: one thing to render, and how to send it. */
export interface RenderOptions extends render.RenderOptions<Controller> {}

/** Makes the body for `render({ name: value })`. Its content type is that of the format with the same name. */
export type Renderer = environment.Renderer<Controller>;

/** The `streaming` setting of `createApp`. */
export interface StreamingOptions extends streaming.StreamingOptions<Controller> {}

/** The message on the `millrace.action` tracing channel, which spans the callbacks, the action and its rendering. */
export interface ActionTrace {
  /** The controller that answers the request. */
  readonly controller: Controller;
  /** What was thrown and not rescued. */
  error?: unknown;
}

/** The bare names that a controller gives its templates. */
interface RequestHelpers extends Pick<Controller, (typeof DELEGATED)[number]> {
  /** The controller that answers the request. */
  readonly controller: Controller;
  /** The flash's `notice`. */
  readonly notice: string | undefined;
  /** The flash's `alert`. */
  readonly alert: string | undefined;
}

/** The `this` of an app's helper: every bare name that a controller's templates have built in. */
export type ControllerView = View & RouteHelpers & RequestHelpers & CacheHelpers;
