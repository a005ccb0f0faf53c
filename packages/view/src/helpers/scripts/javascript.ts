import { isPlainObject } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import type { RunningView } from "../../context/view.js";
import { type Block, Markup, raw } from "../../markup/index.js";
import { openOptions, type Text, takeBlock, textOf } from "../arguments.js";
import { type NoncedAttributes, noncedTag } from "../security/nonce.js";
import { enclose } from "../tags/element.js";
import { rewriteAroundPlaceholders } from "../tags/rewrite.js";

const SPECIAL_IN_STRING = /[\\"'`$\n\u2028\u2029]|\r\n?|<\/|<!--/g;
const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "\\n",
  "\r": "\\n",
  "\r\n": "\\n",
  "</": "<\\/",
  "<!--": "\\u003c!--",
  "\u2028": "&#x2028;",
  "\u2029": "&#x2029;",
};

/** The two sequences that change where an HTML parser ends a script. */
const ENDS_SCRIPT = /<\/(?=script)|<!--/gi;

const escapeString = (text: string): string => text.replace(SPECIAL_IN_STRING, (each) => ESCAPES[each] ?? `\\${each}`);

/** Escapes text for a JavaScript string in any quotes. Markup stays markup, and may still be rendering. */
export function escapeJavascript(text: Markup): Markup;
export function escapeJavascript(text: Exclude<Text, Markup>): string;
export function escapeJavascript(text: Text): string | Markup;
export function escapeJavascript(text: Text): string | Markup {
  return text instanceof Markup ? rewriteAroundPlaceholders(text, escapeString) : escapeString(textOf(text));
}

/** A script element around code, which cannot end the element early. */
export function inlineScript(view: RunningView, attributes: NoncedAttributes, code: unknown): Markup {
  const content = rewriteAroundPlaceholders(raw(code), (text) => text.replace(ENDS_SCRIPT, (each) => ESCAPES[each]!));
  return enclose(noncedTag(view, "script", attributes), content, "</script>");
}

/** An inline script. Its content is code: put users' text in it only through `j` or `jsonEscape`. */
export function javascriptTag(this: RunningView, block: Block): Markup;
export function javascriptTag(this: RunningView, attributes: NoncedAttributes, block: Block): Markup;
export function javascriptTag(this: RunningView, code: Text, attributes?: NoncedAttributes): Markup;
export function javascriptTag(this: RunningView, ...args: unknown[]): Markup {
  const block = takeBlock(args);
  const [code, given] = isPlainObject(args[0]) ? [null, args[0]] : args;
  const attributes = openOptions(given as NoncedAttributes, "javascriptTag");
  const content = block ? captureBlock(block) : code;
  // A data block has no comments to hide the CDATA markers in.
  const isData = /json$|^(?:importmap|speculationrules)$/.test(textOf(attributes.type));
  return inlineScript(this, attributes, isData ? content : ["\n//<![CDATA[\n", content, "\n//]]>\n"]);
}
