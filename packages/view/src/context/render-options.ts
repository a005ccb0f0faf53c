import type { Duration } from "@millrace/support";
import type { Markup, Printable } from "../markup/index.js";
import type { View } from "./view.js";

export type Locals = Readonly<Record<string, unknown>>;

/** A block given to `render`. Its arguments are those of the partial's `yield`. */
export type PartialBlock = (...args: never[]) => unknown;

/** An object that renders itself, such as a view component. A string that it returns is escaped. */
export interface Renderable {
  readonly format?: string;
  renderIn(view: View, block?: PartialBlock): Printable;
}

export type Collection<Item = unknown> = Iterable<Item> | AsyncIterable<Item>;

/** The local `<name>Iteration` of a collection's partial. */
export interface Iteration {
  readonly index: number;
  /** `null` for an async iterable, whose length is not known. */
  readonly size: number | null;
  readonly first: boolean;
  readonly last: boolean;
}

type ItemKey = (item: never) => unknown;

export interface RenderOptions {
  template?: string;
  /** A name, a record, or a list of records. */
  partial?: string | object;
  inline?: string;
  /** The handler of an inline template; `"ets"` by default. */
  type?: string;
  /** An absolute path. The file is sent as it is. */
  file?: string;
  plain?: Printable;
  body?: Printable;
  html?: Printable;
  renderable?: Renderable;
  locals?: Locals;
  /** With a template, a layout; with a partial, the partial around it; with only a block, what to render. */
  layout?: string | object | false | null;
  object?: unknown;
  as?: string;
  collection?: Collection | PromiseLike<Collection | null | undefined> | null | undefined;
  spacerTemplate?: string;
  /** How many items of a collection may be waiting at once; 16 by default. */
  concurrency?: number;
  /** Reads a collection's items from the cache in one round trip. A function gives an item's key. */
  cached?: boolean | ItemKey | { key?: ItemKey; expiresIn?: Duration; tags?: unknown };
  /** Lets a streamed page go on without this partial, and swaps it in when it is ready. */
  defer?: boolean;
  /** What stands in for a deferred partial: a partial's name, which gets the same locals, or markup. */
  fallback?: string | Markup | null;
  formats?: string | readonly string[];
  variants?: string | readonly string[];
  locale?: string | readonly string[];
  handlers?: string | readonly string[];
}
