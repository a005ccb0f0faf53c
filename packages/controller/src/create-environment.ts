import type { UrlOptions } from "@millrace/router";
import { ArgumentError, describeValue } from "@millrace/support";
import { isRenderOption } from "./answers/options.js";
import type { AppParts } from "./app-parts.js";
import type { Controller } from "./controller.js";
import { policyHooks } from "./features/policy/hooks.js";
import type { ContentSecurityPolicy } from "./features/policy/policy.js";
import { streamingHooks } from "./features/streaming/hooks.js";
import { resolveStreaming, type StreamingOptions } from "./features/streaming/settings.js";
import type { ControllerEnvironment, Renderer } from "./request/environment.js";
import { checkedTimeZone } from "./request/localization.js";

/** The options of an app that its controllers use. */
export interface ControllerOptions {
  /** How streamed pages are flushed, padded and ended. */
  streaming?: StreamingOptions<Controller> | undefined;
  /** Adds options to `render`, by name. */
  renderers?: Readonly<Record<string, Renderer<Controller>>> | undefined;
  /** The policy of every controller's responses. Default: none. */
  contentSecurityPolicy?: ContentSecurityPolicy<Controller> | false | undefined;
  /** The IANA time zone of a request that sets none. Default `"UTC"`. */
  timeZone?: string | undefined;
  /** Options for every URL. Its `host` and `protocol` also serve renders outside a request. */
  defaultUrlOptions?: UrlOptions | undefined;
}

export const CONTROLLER_OPTIONS: readonly (keyof ControllerOptions)[] = [
  "streaming",
  "renderers",
  "contentSecurityPolicy",
  "timeZone",
  "defaultUrlOptions",
];

function checkedRenderers(renderers: ControllerOptions["renderers"] = {}): Map<string, Renderer> {
  for (const [name, renderer] of Object.entries(renderers)) {
    if (isRenderOption(name)) throw new ArgumentError(`renderers.${name} would hide an option of render. Rename it.`);
    if (typeof renderer !== "function") {
      throw new ArgumentError(`renderers.${name} must be a function, not ${describeValue(renderer)}.`);
    }
  }
  return new Map(Object.entries(renderers));
}

export function createEnvironment(parts: AppParts, options: ControllerOptions): ControllerEnvironment {
  return {
    ...parts,
    hooks: [streamingHooks(resolveStreaming(options.streaming)), policyHooks(options.contentSecurityPolicy)],
    renderers: checkedRenderers(options.renderers),
    timeZone: checkedTimeZone(options.timeZone ?? "UTC"),
    defaultUrlOptions: options.defaultUrlOptions,
    anyFormats: [...new Set([...parts.engine.settings.defaultFormats, ...parts.http.formats.names])],
  };
}
