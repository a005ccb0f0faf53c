import type { Caching } from "@millrace/caching";
import type { Chunk, HttpSettings, Request, Response } from "@millrace/http";
import type { Routes, UrlOptions } from "@millrace/router";
import type { Sessions } from "@millrace/session";
import { ArgumentError, describeValue } from "@millrace/support";
import type { Engine } from "@millrace/view";
import type { Logger } from "pino";
import type { Controller } from "./controller.js";
import { checkedTimeZone } from "./localization.js";
import { isRenderOption } from "./rendering/options.js";
import { type ContentSecurityPolicy, Policy } from "./security/content-security-policy.js";
import { resolveStreaming, type StreamingOptions, type StreamingSettings } from "./streaming/settings.js";

export type { Logger };

/** Makes the body for `render({ name: value })`. Its content type is that of the format with the same name. */
export type Renderer = {
  // A method, so that a renderer may name the value that it expects.
  render(value: unknown, controller: Controller): Chunk | PromiseLike<Chunk>;
}["render"];

/** The options of an app that its controllers use. */
export interface ControllerOptions {
  streaming?: StreamingOptions | undefined;
  /** Adds options to `render`, by name. */
  renderers?: Readonly<Record<string, Renderer>> | undefined;
  contentSecurityPolicy?: ContentSecurityPolicy | false | undefined;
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

export interface AppParts {
  readonly env: "development" | "test" | "production";
  readonly http: HttpSettings;
  readonly routes: Routes;
  readonly engine: Engine;
  readonly sessions: Sessions;
  readonly caching: Caching;
  readonly logger: Logger;
}

/** What all the controllers of one app share. */
export interface ControllerEnvironment extends AppParts {
  readonly streaming: StreamingSettings;
  readonly renderers: ReadonlyMap<string, Renderer>;
  readonly policy: Policy | undefined;
  readonly timeZone: string;
  readonly defaultUrlOptions: UrlOptions | undefined;
  /** The formats to try when a request accepts anything. */
  readonly anyFormats: readonly string[];
}

/** One request, as the app hands it to a controller. */
export interface RequestContext {
  readonly request: Request;
  readonly response: Response;
  /** Read only when something is logged, so it may be a getter. */
  readonly logger: Logger;
  /** Set as soon as the controller exists. */
  controller: Controller | undefined;
  /** Logs an error that cannot become an error response, and gives it to the app's reporter. */
  reportError(error: Error): void;
}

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
    streaming: resolveStreaming(options.streaming),
    renderers: checkedRenderers(options.renderers),
    policy: options.contentSecurityPolicy ? new Policy(options.contentSecurityPolicy) : undefined,
    timeZone: checkedTimeZone(options.timeZone ?? "UTC"),
    defaultUrlOptions: options.defaultUrlOptions,
    anyFormats: [...new Set([...parts.engine.settings.defaultFormats, ...parts.http.formats.names])],
  };
}
