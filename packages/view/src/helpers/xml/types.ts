import type { View } from "../../context/view.js";
import type { Markup } from "../../markup/index.js";

/** Always written as text, markup included, as a feed's description needs. A date becomes ISO 8601. */
export type XmlText = string | number | bigint | boolean | Date | Markup | null | undefined;

/** `null` and `undefined` leave an attribute out. */
export type XmlAttributes = Readonly<Record<string, XmlText>>;

/** Writes one element. It gives what its block gives, so await it when the block is `async`. */
export interface XmlElement<Leading extends readonly unknown[] = []> {
  <Result>(...args: [...Leading, block: (xml: XmlBuilder) => Result]): Result;
  <Result>(...args: [...Leading, attributes: XmlAttributes, block: (xml: XmlBuilder) => Result]): Result;
  (...args: [...Leading, attributes: XmlAttributes]): void;
  (...args: [...Leading, text?: XmlText, attributes?: XmlAttributes]): void;
}

export interface XmlCommands {
  /** An element by name, for names such as `atom:link`, or `comment` and the other names of this interface. */
  tag: XmlElement<[name: string]>;
  /** The XML declaration, or another processing instruction. */
  instruct(target?: string, attributes?: XmlAttributes): void;
  /** Writes escaped text inside the open element. */
  text(text: XmlText): void;
  /** Writes a CDATA section. */
  cdata(text: XmlText): void;
  /** Writes a comment. */
  comment(text: XmlText): void;
  /** Renders a partial here. It takes the arguments of `render`. */
  partial(partial: string | object, locals?: object): void;
}

type CommonElement =
  | ("author" | "category" | "channel" | "content" | "description" | "email" | "enclosure" | "entry" | "feed")
  | ("guid" | "id" | "image" | "item" | "language" | "lastBuildDate" | "lastmod" | "link" | "loc" | "name")
  | ("pubDate" | "published" | "rss" | "subtitle" | "summary" | "title" | "updated" | "url" | "urlset");

/** Any other name writes the element of that name: `xml.title("News")`. */
export type XmlBuilder = XmlCommands & Record<CommonElement, XmlElement> & { readonly [element: string]: XmlElement };

/** The default export of a builder template such as `feed.xml.ts`. */
export type XmlTemplate<This = unknown, Locals = Readonly<Record<string, unknown>>> = (
  this: This,
  xml: XmlBuilder,
  view: View,
  locals: Locals,
) => unknown;
