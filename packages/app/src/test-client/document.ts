import { type DefaultTreeAdapterTypes, parse } from "parse5";

export type Element = DefaultTreeAdapterTypes.Element;
type Node = DefaultTreeAdapterTypes.Node;

export function descendantsOf(node: Node): Element[] {
  if (!("childNodes" in node)) return [];
  return node.childNodes.flatMap((child) => ("tagName" in child ? [child, ...descendantsOf(child)] : []));
}

/** Every element of a page, in document order. */
export const elementsOf = (html: string): Element[] => descendantsOf(parse(html));

export const attribute = (element: Element, name: string): string | undefined =>
  element.attrs.find((each) => each.name === name)?.value;

export const hasAttribute = (element: Element, name: string): boolean => attribute(element, name) !== undefined;

export function rawTextOf(node: Node): string {
  if ("value" in node) return node.value;
  return "childNodes" in node ? node.childNodes.map(rawTextOf).join("") : "";
}

/** An element's text as a reader sees it. */
export const textOf = (element: Element): string => rawTextOf(element).replace(/\s+/g, " ").trim();

export function ancestorsOf(element: Element): Element[] {
  const parent = element.parentNode;
  return parent && "tagName" in parent ? [parent, ...ancestorsOf(parent)] : [];
}
