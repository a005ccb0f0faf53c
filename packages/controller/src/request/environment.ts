import type { Chunk, Request, Response } from "@millrace/http";
import type { UrlOptions } from "@millrace/router";
import type { Logger } from "pino";
import type { AppParts } from "../app-parts.js";
import type { RequestHooks } from "./hooks.js";

/** Makes the body for `render({ name: value })`. Its content type is that of the format with the same name. */
export type Renderer<C = object> = {
  // A method, so that a renderer may name the value that it expects.
  render(value: unknown, controller: C): Chunk | PromiseLike<Chunk>;
}["render"];

/** What all the controllers of one app share. */
export interface ControllerEnvironment extends AppParts {
  /** The features that join every request, each with its own settings. */
  readonly hooks: readonly RequestHooks[];
  readonly renderers: ReadonlyMap<string, Renderer>;
  readonly timeZone: string;
  readonly defaultUrlOptions: UrlOptions | undefined;
  /** The formats to try when a request accepts anything. */
  readonly anyFormats: readonly string[];
}

/** One request, as the app hands it to a controller. */
export interface RoutedRequest {
  readonly request: Request;
  readonly response: Response;
  /** Read only when something is logged, so it may be a getter. */
  readonly logger: Logger;
  /** Set as soon as the controller exists. */
  controller: object | undefined;
  /** Logs an error that cannot become an error response, and gives it to the app's reporter. */
  reportError(error: Error): void;
}
