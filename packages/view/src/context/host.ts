import type { MaybePromise } from "@millrace/support";
import type { PlaceholderKind, Printable } from "../markup/index.js";
import type { View } from "./view.js";

export interface ViewRequest {
  readonly method: string;
  readonly path: string;
  /** The path with its query. */
  readonly fullPath: string;
  /** "http" or "https". */
  readonly protocol: string;
  /** With the port, unless that is the protocol's own. */
  readonly host: string;
  /** The prefix below which the app is mounted, such as `/shop`. */
  readonly basePath?: string | undefined;
  readonly referer?: string | undefined;
}

/** Route helpers bound to one request. The named ones, such as `postPath`, are there too. */
export interface ViewRoutes {
  /** The full URL of a record, a list or route options. */
  urlFor(target: object): string;
  /** The path of a record, a list or route options. */
  pathFor(target: object): string;
}

export interface ViewLogger {
  debug(details: object, message: string): void;
  info(details: object, message: string): void;
  warn(details: object, message: string): void;
  error(details: object, message: string): void;
}

export interface CachedCollection {
  readonly items: readonly unknown[];
  /** The `cached` option, as the template gave it. */
  readonly cached: unknown;
  /** Identifies how the item at `index` renders: its partial, its local's name and the layout around it. */
  digestAt(index: number): string;
}

/** Prints the item at `index`, from the cache or by calling `render`. Called once an item, in order. */
export type CachedItemPrinter = (index: number, render: () => Printable) => Printable;

/** What a render knows of its request. A member is read only when a template needs it, so it may be a getter. */
export interface ViewHost {
  readonly request?: ViewRequest | undefined;
  readonly routes?: ViewRoutes | undefined;
  /** The output is read away from the site, as mail is, so assets and links name the host of `request`. */
  readonly needsFullUrls?: boolean | undefined;
  readonly timeZone?: string | undefined;
  /** When the request began, by `performance.now()`. What was expired after that must not be stored again. */
  readonly startedAt?: number | undefined;
  /** This visitor's tokens and nonces that the app holds as plain text. Nothing that contains one is recorded. */
  readonly exposedSecrets?: readonly string[] | undefined;
  readonly logger?: ViewLogger | undefined;
  readonly forgeryParam?: string | undefined;
  /** This visitor's value for a placeholder, or `null` when the response must carry none. */
  fillPlaceholder?(kind: PlaceholderKind, args: readonly string[]): string | null;
  /** Reads a `cached` collection's entries in one round trip. `undefined` renders it uncached. */
  cacheCollection?(view: View, collection: CachedCollection): MaybePromise<CachedItemPrinter | undefined>;
}

/** What `defineRoutes` gives, as far as views need it. */
export interface RouteSource {
  /** Such as `postPath` and `postUrl`. */
  readonly helperNames: readonly string[];
  /** The route helpers, for URLs on one protocol and host. */
  helpersFor(context: { readonly protocol?: string | undefined; readonly host?: string | undefined }): ViewRoutes;
}
