import type { Duration } from "@millrace/support";
import type { Markup, Printable } from "../markup/index.js";
import type { View } from "./view.js";

/** The values that a template reads as bare names. */
export type Locals = Readonly<Record<string, unknown>>;

/** A block given to `render`. Its arguments are those of the partial's `yield`. */
export type PartialBlock = (...args: never[]) => unknown;

/** An object that renders itself, such as a view component. A string that it returns is escaped. */
export interface Renderable {
  /** The format of what it renders, such as `"html"`. */
  readonly format?: string;
  /** Gives the output. `block` is the one that `render` was given. */
  renderIn(view: View, block?: PartialBlock): Printable;
}

export type Collection<Item = unknown> = Iterable<Item> | AsyncIterable<Item>;

/** The local `<name>Iteration` of a collection's partial. */
export interface Iteration {
  /** Counts from 0. */
  readonly index: number;
  /** `null` for an async iterable, whose length is not known. */
  readonly size: number | null;
  /** Whether this is the first item. */
  readonly first: boolean;
  /** Whether this is the last item. */
  readonly last: boolean;
}

type ItemKey = (item: never) => unknown;

/**
 * What to render, and how. Name one of `template`, `partial`, `inline`, `file`, `plain`, `html`, `body`, `renderable`.
 */
export interface RenderOptions {
  /** A template's name, such as `"posts/show"`. */
  template?: string;
  /** A name, a record, or a list of records. */
  partial?: string | object;
  /** A template's source. Never build it from text that a user wrote. */
  inline?: string;
  /** The handler of an inline template; `"ets"` by default. */
  type?: string;
  /** An absolute path. The file is sent as it is. */
  file?: string;
  /** Plain text. */
  plain?: Printable;
  /** Text, for a response that sets its own content type. */
  body?: Printable;
  /** HTML. A string is escaped, and markup is not. */
  html?: Printable;
  /** An object with a method `renderIn(view)`. */
  renderable?: Renderable;
  /** The values that the template reads as bare names. */
  locals?: Locals;
  /** With a template, a layout; with a partial, the partial around it; with only a block, what to render. */
  layout?: string | object | false | null;
  /** The value of the local that is named after the partial. */
  object?: unknown;
  /** The name of that local, or of a collection's item. */
  as?: string;
  /** Renders the partial once for each item. An empty one gives `null`. */
  collection?: Collection | PromiseLike<Collection | null | undefined> | null | undefined;
  /** A partial to print between items. */
  spacerTemplate?: string;
  /** How many items of a collection may be waiting at once; 16 by default. */
  concurrency?: number;
  /** Reads a collection's items from the cache in one round trip. A function gives an item's key. */
  cached?: boolean | ItemKey | { key?: ItemKey; expiresIn?: Duration; tags?: unknown };
  /** Lets a streamed page go on without this partial, and swaps it in when it is ready. */
  defer?: boolean;
  /** What stands in for a deferred partial: a partial's name, which gets the same locals, or markup. */
  fallback?: string | Markup | null;
  /** The formats to look for, best first, in nested partials too. */
  formats?: string | readonly string[];
  /** The variants to look for, such as `"phone"`, best first. */
  variants?: string | readonly string[];
  /** The locale, or a list of those whose templates to try. The first one is also that of `t` and `l`. */
  locale?: string | readonly string[];
  /** The extensions to consider, such as `"ets"`. */
  handlers?: string | readonly string[];
}
