import { ArgumentError, assertNotFromRequest, isPlainObject } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { type Block, h, type Markup, type Printable, raw } from "../../markup/index.js";
import { isBlock, isNil } from "../arguments.js";
import { attributesHtml, type HtmlAttributes } from "./attributes.js";
import { checkedName, element, openTag, voidElement } from "./element.js";
import { CONTAINER_ELEMENTS, CUSTOM_ELEMENTS, SELF_CLOSING_ELEMENTS, VOID_ELEMENTS } from "./element-names.js";
import { rewriteAroundPlaceholders } from "./rewrite.js";

export interface TagOptions extends HtmlAttributes {
  /** `false` prints the content and the attribute values as they are. */
  escape?: boolean;
}

export interface ElementBuilder {
  (options: TagOptions, block?: Block<[TagBuilder]>): Markup;
  (block: Block<[TagBuilder]>): Markup;
  (content?: Printable, options?: TagOptions | null): Markup;
}

type ListedElement = (typeof CONTAINER_ELEMENTS | typeof SELF_CLOSING_ELEMENTS | typeof CUSTOM_ELEMENTS)[number];

interface TagFunction {
  /** One tag with no content: `<hr />`, or `<div>` when `open` is true. */
  (name: string, attributes?: HtmlAttributes | null, open?: boolean, escapes?: boolean): Markup;
  (): TagBuilder;
  /** Attributes alone, for a tag that the template writes itself. */
  attributes(attributes: HtmlAttributes | null | undefined): Markup;
}

/** `tag.div("Hi", { id: "x" })`. Any other name works too: `tag.colorPicker()` gives `<color-picker>`. */
export type TagBuilder = TagFunction &
  Readonly<Record<ListedElement, ElementBuilder>> &
  Readonly<Record<(typeof VOID_ELEMENTS)[number], (options?: TagOptions | null) => Markup>> & {
    readonly [name: string]: ElementBuilder;
  };

type Kind = "container" | "selfClosing" | "void";

function withoutEscapeOption(options: TagOptions): HtmlAttributes {
  assertNotFromRequest(options, "tag");
  return { ...options, escape: undefined };
}

function builderOf(name: string, kind: Kind): ElementBuilder {
  return (first?: unknown, second?: unknown, third?: unknown): Markup => {
    const startsWithOptions = isPlainObject(first);
    const options = (startsWithOptions ? first : isBlock(second) ? undefined : second) as TagOptions | undefined;
    const block = isBlock(first) ? first : isBlock(second) ? second : isBlock(third) ? third : undefined;
    const content = block ? captureBlock(block as Block<[TagBuilder]>, tag) : startsWithOptions ? undefined : first;
    const escapes = options?.escape !== false;
    const attributes = options?.escape === undefined ? options : withoutEscapeOption(options);
    if (kind === "void") {
      if (isNil(content)) return openTag(name, attributes, escapes);
      throw new ArgumentError(`<${name}> cannot have content. Pass only its attributes, as in tag.${name}({ id }).`);
    }
    if (kind === "selfClosing" && isNil(content)) return voidElement(name, attributes, escapes);
    return element(name, attributes, content, escapes);
  };
}

function customBuilder(name: string): ElementBuilder {
  // SVG's filter elements, such as feBlend, keep their capitals.
  const spelled = /^fe[A-Z]/.test(name) ? name : name.replace(/_|(?<=[a-z\d])(?=[A-Z])/g, "-").toLowerCase();
  return builderOf(checkedName(spelled), "container");
}

/** Names that JavaScript itself probes an object for. */
const NEVER_ELEMENTS = new Set(["then", "toJSON"]);

function createTagBuilder(): TagBuilder {
  function tagFunction(name?: string, attributes?: HtmlAttributes | null, open = false, escapes = true): unknown {
    if (name === undefined) return tag;
    return (open ? openTag : voidElement)(checkedName(name), attributes, escapes);
  }
  const members: Record<string, unknown> = {
    attributes(attributes: HtmlAttributes | null | undefined): Markup {
      const html = attributesHtml(attributes);
      return typeof html === "string" ? raw(html.trimStart()) : html;
    },
  };
  for (const name of CONTAINER_ELEMENTS) members[name] = builderOf(name, "container");
  for (const name of SELF_CLOSING_ELEMENTS) members[name] = builderOf(name, "selfClosing");
  for (const name of VOID_ELEMENTS) members[name] = builderOf(name, "void");
  for (const name of CUSTOM_ELEMENTS) members[name] = customBuilder(name);
  // Listed elements are own properties, so only the other names reach this prototype.
  const unlisted = new Proxy(Function.prototype, {
    get(target, name, receiver): unknown {
      const isElement = typeof name === "string" && !(name in target) && !NEVER_ELEMENTS.has(name);
      return isElement ? customBuilder(name) : Reflect.get(target, name, receiver);
    },
  });
  return Object.freeze(Object.setPrototypeOf(Object.assign(tagFunction, members), unlisted));
}

/**
 * Builds any element, escaping its content and attributes.
 * @example
 * tag.p("Saved", { class: ["note", { urgent }], data: { controller: "flash" } })
 */
export const tag: TagBuilder = createTagBuilder();

/** An element whose name is a value: `contentTag(level, title)`. */
export function contentTag(name: string, block: Block): Markup;
export function contentTag(name: string, attributes: HtmlAttributes | null, block: Block): Markup;
export function contentTag(
  name: string,
  content?: Printable,
  attributes?: HtmlAttributes | null,
  escapes?: boolean,
): Markup;
export function contentTag(name: string, ...args: unknown[]): Markup {
  const block = args.find(isBlock);
  const attributes = isPlainObject(args[0]) ? args[0] : isBlock(args[1]) ? null : (args[1] as HtmlAttributes | null);
  const content = block ? captureBlock(block) : attributes === args[0] ? null : args[0];
  return element(checkedName(name), attributes, content, args[2] !== false);
}

/** For XML and inline SVG. An HTML parser does not know CDATA anywhere else. */
export function cdataSection(content: Printable): Markup {
  const text = rewriteAroundPlaceholders(raw(content), (each) => each.replaceAll("]]>", "]]]]><![CDATA[>"));
  return h([raw("<![CDATA["), text, raw("]]>")]);
}
