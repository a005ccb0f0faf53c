import { parse, serialize } from "parse5";

function sortAttributes(node) {
  node.attrs?.sort((a, b) => a.name.localeCompare(b.name));
  node.childNodes?.forEach(sortAttributes);
  return node;
}

const normalized = (html) => serialize(sortAttributes(parse(String(html))));

/** Peers differ in what they escape and quote, and in the order of attributes, so documents are compared once parsed. */
export function assertSameDocument(name, actual, expected) {
  if (normalized(actual) !== normalized(expected)) throw new Error(`${name} sends another document:\n${actual}`);
}
