import { parse, serialize } from "parse5";

/** Peers differ in what they escape and quote, so documents are compared once parsed. */
export function assertSameDocument(name, actual, expected) {
  if (serialize(parse(String(actual))) !== serialize(parse(expected)))
    throw new Error(`${name} sends another document:\n${actual}`);
}
