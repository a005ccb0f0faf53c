import { keyOf, modelNameOf } from "@millrace/model";
import { ArgumentError, isPlainObject } from "@millrace/support";
import { hostOf, type RunningView } from "../../context/view.js";
import type { Block } from "../../markup/index.js";
import { isBlock, openOptions, optionChecker, takeBlock } from "../arguments.js";
import { instantOf } from "../dates/date-parts.js";
import { fullUrlFor } from "../links/url-target.js";
import { XmlDocument } from "./document.js";
import type { XmlAttributes, XmlBuilder } from "./types.js";

export interface AtomFeedOptions {
  /** The builder to write with; that of the template by default. */
  xml?: XmlBuilder;
  /** `"en-US"` by default. */
  language?: string;
  /** The page that the feed stands for; the site's root by default. */
  rootUrl?: string;
  /** The feed's own URL; the request's by default. */
  url?: string;
  /** The feed's id; a `tag:` URI from the host and the path by default. */
  id?: string;
  /** The year or date in every `tag:` URI, `"2005"` by default. Changing it makes each entry new to readers. */
  schemaDate?: string | number;
  /** Processing instructions by their targets, such as `xml-stylesheet`. */
  instruct?: Readonly<Record<string, XmlAttributes | readonly XmlAttributes[]>>;
  /** A further namespace. */
  [namespace: `xmlns:${string}`]: string;
}

export interface AtomEntryOptions {
  /** The record's `createdAt` by default. */
  published?: Date | string | null;
  /** The record's `updatedAt` by default. */
  updated?: Date | string | null;
  /** The record's URL by default. `false` leaves the link out. */
  url?: string | false;
  /** A `tag:` URI from the record's name and id by default. */
  id?: string;
  /** The media type of the link, `"text/html"` by default. */
  type?: string;
}

type EntryBlock<Result> = (entry: XmlBuilder) => Result;

interface AtomEntries {
  /** Writes the entry of a record, with its id, dates and link. Await it when the block is `async`. */
  entry<Result>(record: object, block: EntryBlock<Result>): Result;
  entry<Result>(record: object, options: AtomEntryOptions, block: EntryBlock<Result>): Result;
}

/** An XML builder whose `entry` takes a record. */
export type AtomFeedBuilder = AtomEntries & XmlBuilder;

const checkedFeed = optionChecker<AtomFeedOptions>("atomFeed", [
  "xml",
  "language",
  "rootUrl",
  "url",
  "id",
  "schemaDate",
  "instruct",
]);
const checkedEntry = optionChecker<AtomEntryOptions>("An Atom entry", ["published", "updated", "url", "id", "type"]);

const XHTML_HOLDERS = new Set(["content", "rights", "subtitle", "summary", "title"]);

/** Atom wants the content of `type: "xhtml"` inside a `div` of that namespace. */
function atomBuilder(xml: XmlBuilder, own: Record<string, unknown> = {}): XmlBuilder {
  return new Proxy(xml, {
    get(_, name) {
      if (typeof name === "string" && Object.hasOwn(own, name)) return own[name];
      const write = Reflect.get(xml, name) as (...args: unknown[]) => unknown;
      if (!XHTML_HOLDERS.has(name as string)) return write;
      return (...args: unknown[]) => {
        const [attributes, block] = args;
        if (!isPlainObject(attributes) || attributes.type !== "xhtml" || !isBlock(block)) return write(...args);
        return write(attributes, () =>
          xml.tag("div", { xmlns: "http://www.w3.org/1999/xhtml" }, block as Block<[XmlBuilder]>),
        );
      };
    },
  });
}

function writeEntry(view: RunningView, xml: XmlBuilder, authority: string, record: object, args: unknown[]): unknown {
  const block = takeBlock<[XmlBuilder]>(args);
  const member = (name: string): unknown => Reflect.get(record, `${name}At`) ?? Reflect.get(record, `${name}_at`);
  const {
    published = member("created"),
    updated = member("updated"),
    url,
    id,
    type = "text/html",
  } = checkedEntry(args[0] as AtomEntryOptions);
  return xml.entry(() => {
    xml.id(id ?? `${authority}:${modelNameOf(record).name}/${keyOf(record)?.join("-") ?? ""}`);
    if (published) xml.published(instantOf(published, "An Atom entry's published"));
    if (updated) xml.updated(instantOf(updated, "An Atom entry's updated"));
    if (url !== false) xml.link({ rel: "alternate", type, href: url ?? fullUrlFor(view, record) });
    return block?.(atomBuilder(xml));
  });
}

/**
 * Writes an Atom feed, in a builder template such as `index.atom.ts`. Await it when the block is `async`.
 * @example
 * view.atomFeed((feed) => {
 *   feed.title("News");
 *   for (const post of posts) feed.entry(post, (entry) => entry.title(post.title));
 * });
 */
export function atomFeed<Result>(this: RunningView, block: (feed: AtomFeedBuilder) => Result): Result;
export function atomFeed<Result>(
  this: RunningView,
  options: AtomFeedOptions,
  block: (feed: AtomFeedBuilder) => Result,
): Result;
export function atomFeed(this: RunningView, ...args: unknown[]): unknown {
  const block = takeBlock<[XmlBuilder]>(args);
  const given = Object.entries(openOptions(args[0] as object, "atomFeed"));
  const namespaces = Object.fromEntries(given.filter(([name]) => name.startsWith("xmlns:")));
  const options = checkedFeed(Object.fromEntries(given.filter(([name]) => !name.startsWith("xmlns:"))));
  const { xml = XmlDocument.latestIn(this), language = "en-US", schemaDate = "2005", instruct = {} } = options;
  const { request } = hostOf(this);
  if (!xml || !block) throw new ArgumentError("atomFeed needs a block, and a builder template such as index.atom.ts.");
  if (!request) throw new ArgumentError("atomFeed needs a request for its ids and links. Give the render a url.");
  const origin = `${request.protocol}://${request.host}`;
  const authority = `tag:${request.host.replace(/:\d+$/, "")},${schemaDate}`;

  xml.instruct();
  for (const [target, each] of Object.entries(instruct))
    for (const attributes of [each].flat()) xml.instruct(target, attributes);
  return xml.feed({ "xml:lang": language, xmlns: "http://www.w3.org/2005/Atom", ...namespaces }, () => {
    xml.id(options.id ?? `${authority}:${request.fullPath.split(".")[0]}`);
    xml.link({ rel: "alternate", type: "text/html", href: options.rootUrl ?? origin + (request.basePath ?? "") });
    xml.link({ rel: "self", type: "application/atom+xml", href: options.url ?? origin + request.fullPath });
    return block(
      atomBuilder(xml, {
        entry: (record: object, ...rest: unknown[]) => writeEntry(this, xml, authority, record, rest),
        updated: (time?: Date | string | null) => xml.updated(instantOf(time ?? new Date(), "A feed's updated")),
      }),
    );
  });
}
