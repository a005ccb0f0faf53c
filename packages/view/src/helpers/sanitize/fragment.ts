import { createRequire } from "node:module";
import { MillraceError } from "@millrace/support";
import type { DefaultTreeAdapterMap, DefaultTreeAdapterTypes, Token } from "parse5";
import { VOID_ELEMENTS } from "../tags/element-names.js";

/** HTML given to a sanitize helper is past one of its limits. */
export class HtmlTooComplexError extends MillraceError {
  /** The HTML came from a visitor, so the request is at fault. */
  override readonly status = 422;
}

/** The nodes of a hast tree, with attributes under their HTML names. */
export interface ElementNode {
  type: "element";
  tagName: string;
  properties: Record<string, string>;
  children: FragmentNode[];
}

export type FragmentNode = ElementNode | { type: "text"; value: string };

const LONGEST_HTML = 2_000_000;
const DEEPEST_NESTING = 400;
const MOST_NODES = 50_000;
const MOST_ATTRIBUTES = 400;
const CHUNK_LENGTH = 4096;

const HTML_NAMESPACE = "http://www.w3.org/1999/xhtml";
const VOID = new Set<string>(VOID_ELEMENTS);
const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\u00a0": "&nbsp;",
  "\n": "&#10;",
  "\r": "&#13;",
};

let parse5: typeof import("parse5") | undefined;

function assertAtMost(count: number, limit: number, what: string): void {
  if (count > limit) throw new HtmlTooComplexError(`HTML with more than ${limit} ${what} cannot be sanitized.`);
}

/** The limits are checked while parsing, because the HTML5 algorithm is quadratic in each of them. */
function parseWithinLimits(html: string): DefaultTreeAdapterTypes.ParentNode {
  assertAtMost(html.length, LONGEST_HTML, "characters");
  parse5 ??= createRequire(import.meta.url)("parse5") as typeof import("parse5");
  const { defaultTreeAdapter, Parser } = parse5;
  let depth = -1;
  let elements = 0;
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    createElement(name, namespace, attributes) {
      assertAtMost(++elements, MOST_NODES, "nodes");
      assertAtMost(attributes.length, MOST_ATTRIBUTES, "attributes on an element");
      return defaultTreeAdapter.createElement(name, namespace, attributes);
    },
    // A stray <html> or <body> would pile its attributes on a root that is thrown away.
    adoptAttributes() {},
    onItemPush: () => assertAtMost(++depth, DEEPEST_NESTING, "levels of nesting"),
    onItemPop: () => void depth--,
  };
  const context = defaultTreeAdapter.createElement("body", parse5.html.NS.HTML, []);
  const parser = Parser.getFragmentParser<DefaultTreeAdapterMap>(context, { treeAdapter, scriptingEnabled: false });
  for (let start = 0; start < html.length; start += CHUNK_LENGTH) {
    parser.tokenizer.write(html.slice(start, start + CHUNK_LENGTH), start + CHUNK_LENGTH >= html.length);
    const unfinishedTag: Partial<Token.TagToken> | null = Reflect.get(parser.tokenizer, "currentToken");
    assertAtMost(unfinishedTag?.attrs?.length ?? 0, MOST_ATTRIBUTES, "attributes on an element");
  }
  return parser.document.childNodes[0] as DefaultTreeAdapterTypes.ParentNode;
}

/** Parses as a browser would inside `<body>`. Comments go, and so does SVG or MathML that `keepsForeign` declines. */
export function parseFragment(html: string, keepsForeign: (name: string) => boolean = () => true): FragmentNode[] {
  let nodes = 0;
  const childrenOf = (parent: DefaultTreeAdapterTypes.ParentNode): FragmentNode[] =>
    parent.childNodes.flatMap((node): FragmentNode[] => {
      assertAtMost(++nodes, MOST_NODES, "nodes");
      if ("value" in node) return [{ type: "text", value: node.value }];
      if (!("tagName" in node) || (node.namespaceURI !== HTML_NAMESPACE && !keepsForeign(node.tagName))) return [];
      const properties = Object.fromEntries(
        node.attrs.map(({ prefix, name, value }) => [prefix ? `${prefix}:${name}` : name, value]),
      );
      const children = childrenOf("content" in node ? node.content : node);
      return [{ type: "element", tagName: node.tagName, properties, children }];
    });
  return childrenOf(parseWithinLimits(html));
}

const escapeText = (text: string): string => text.replace(/[&<>\u00a0]/g, (character) => ENTITIES[character]!);
const escapeValue = (text: string): string => text.replace(/[&<>"\u00a0\n\r]/g, (character) => ENTITIES[character]!);

/**
 * Escapes more than the HTML5 serializer does: text inside any element, and `<`, `>` and line breaks in attributes.
 * No second parse can then find a new tag, and `highlight` and `simpleFormat` cannot cut into one.
 */
export function serialize(nodes: readonly FragmentNode[]): string {
  let html = "";
  for (const node of nodes) {
    if (node.type === "text") html += escapeText(node.value);
    else {
      html += `<${node.tagName}`;
      for (const [name, value] of Object.entries(node.properties)) html += ` ${name}="${escapeValue(value)}"`;
      html += VOID.has(node.tagName) ? ">" : `>${serialize(node.children)}</${node.tagName}>`;
    }
  }
  return html;
}
