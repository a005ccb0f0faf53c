import type { Chunk, PublicResponse as Response, ServerSentEvent, Status } from "@millrace/http";
import type { UrlTarget } from "@millrace/router";
import {
  ArgumentError,
  assertKnownOptions,
  assertNotFromRequest,
  type Duration,
  describeValue,
  isPlainObject,
} from "@millrace/support";
import { type Markup, type PageUpdate, RENDER_OPTIONS, type RenderOptions as ViewOptions } from "@millrace/view";
import type { LayoutChoice } from "./layouts.js";

/** Where a `text` function writes. */
export interface TextOutput {
  /** Adds text or bytes to the body. */
  write(text: string | Uint8Array): void;
  /** Sends what was written, and waits until the client is ready for more. */
  flush(): Promise<void>;
}

/** Writes a body piece by piece. The headers can change until the first piece leaves. */
export type TextWriter = (response: Response, output: TextOutput) => unknown;

/** Augment this with the value that each of the app's `renderers` takes. */
// biome-ignore lint/suspicious/noEmptyInterface: apps augment it
export interface Renderers {}

/** What a controller's `render` takes. */
export interface RenderOptions<C = object>
  extends Omit<ViewOptions, "layout" | "body" | "defer" | "fallback">,
    Partial<Renderers> {
  /** The template of another action. That action does not run. */
  action?: string;
  /** As `plain`, or a function that writes the body piece by piece. */
  text?: TextWriter | string | number | Markup | null;
  /** Text, bytes, a stream or an async iterable, sent as it is. */
  body?: Chunk | AsyncIterable<Chunk> | null;
  /** A string is taken to be JSON already. */
  json?: unknown;
  /** Wraps `json` in a call of this JavaScript name. */
  callback?: string | null | undefined;
  /** Data to send as XML. A string is taken to be XML already. */
  xml?: string | object;
  /** JavaScript to send. It answers a GET only for the app's own pages. */
  js?: string;
  /** Answers with the Turbo Streams that the function asks for. */
  update?: PageUpdate;
  /** Sends each item as a server-sent event. */
  events?: AsyncIterable<string | ServerSentEvent> | Iterable<string | ServerSentEvent>;
  /** How often `events` sends a comment to keep a quiet connection open. Default `"15s"`. */
  heartbeat?: Duration | false;
  /** Sends an empty body. */
  nothing?: true;
  /** A number, or a name such as `"notFound"`. Default 200. */
  status?: Status | undefined;
  /** The Location header: a URL, a record or URL options. */
  location?: UrlTarget | undefined;
  /** A media type or a format's name. */
  contentType?: string | undefined;
  /** `true` asks for the controller's layout where there would be none. */
  layout?: LayoutChoice<C> | true;
  /** Overrides the class's `stream` macro. */
  stream?: boolean | undefined;
}

/** Options, after an optional template name, record or renderable. */
export type RenderArguments<C> =
  [options?: RenderOptions<C>] | [what: string | object, options: RenderOptions<C>] | [string] | [Instance];

/** An array or an instance of a class. An object literal is always options, so that a misspelt one does not compile. */
type Instance = readonly object[] | { renderIn(...args: never[]): unknown } | { readonly id?: unknown };

const VIEW_MODES = ["action", "template", "partial", "inline", "file", "renderable", "html"];
const MODES: ReadonlySet<string> = new Set([
  ...VIEW_MODES,
  ...["plain", "text", "body", "json", "xml", "js", "update", "events", "nothing"],
]);

const OPTIONS: ReadonlySet<string> = new Set([
  ...[...RENDER_OPTIONS].filter((name) => name !== "defer" && name !== "fallback"),
  ...MODES,
  ...["callback", "heartbeat", "status", "location", "contentType", "stream"],
]);

export const isRenderOption = (name: string): boolean => OPTIONS.has(name);

export const NO_OPTIONS: RenderOptions = Object.freeze({});

function optionFor(what: unknown): RenderOptions {
  if (typeof what === "string") return { template: what };
  if (typeof what === "object" && what !== null) {
    return "renderIn" in what ? { renderable: what as RenderOptions["renderable"] } : { partial: what };
  }
  throw new ArgumentError(`render takes a template's name, a record or options, not ${describeValue(what)}.`);
}

export function toOptions(first: unknown = NO_OPTIONS, second: unknown = NO_OPTIONS): RenderOptions {
  assertNotFromRequest(first, "render");
  assertNotFromRequest(second, "render");
  if (isPlainObject(first) && second === NO_OPTIONS) return first;
  if (isPlainObject(first) || !isPlainObject(second)) {
    throw new ArgumentError("render takes one object of options, after a template's name or a record if there is one.");
  }
  const named = optionFor(first);
  const [mode] = Object.keys(named);
  if (second[mode!] !== undefined) throw new ArgumentError(`render was given its ${mode} twice.`);
  return { ...second, ...named };
}

/** Checks the options, and gives the one that says what to render. None means the action's template. */
export function modeOf(options: RenderOptions, renderers: ReadonlyMap<string, unknown>): string | undefined {
  let mode: string | undefined;
  let emptyMode: string | undefined;
  for (const key in options) {
    if (MODES.has(key) || renderers.has(key)) {
      if (options[key as keyof RenderOptions] === undefined) emptyMode ??= VIEW_MODES.includes(key) ? undefined : key;
      else if (mode === undefined) mode = key;
      else throw new ArgumentError(`render was given both ${mode} and ${key}. Give it one thing to render.`);
    } else if (!OPTIONS.has(key)) assertKnownOptions(options, new Set([...OPTIONS, ...renderers.keys()]), "render");
  }
  return mode ?? emptyMode ?? ("collection" in options ? "partial" : undefined);
}
