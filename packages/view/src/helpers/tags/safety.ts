import { escapeHtml, Markup, type Printable, raw } from "../../markup/index.js";
import { type Text, textOf } from "../arguments.js";
import { rewriteAroundPlaceholders } from "./rewrite.js";

const NOT_YET_ESCAPED = /["'<>]|&(?![a-z]+;|#\d+;|#x[\da-f]+;)/gi;
const UNSAFE_IN_SCRIPT = /[&<>\u2028\u2029]/g;

export function escapeJson(json: string): string {
  return json.replace(UNSAFE_IN_SCRIPT, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Escapes text, but leaves the entities that it already has. */
export function escapeOnce(text: Printable): Markup {
  return rewriteAroundPlaceholders(raw(text), (html) => html.replace(NOT_YET_ESCAPED, escapeHtml));
}

/** Makes JSON safe inside a script, with the same meaning. Print it with `raw`. */
export function jsonEscape(json: Markup): Markup;
export function jsonEscape(json: Exclude<Text, Markup>): string;
export function jsonEscape(json: Text): string | Markup;
export function jsonEscape(json: Text): string | Markup {
  return json instanceof Markup ? rewriteAroundPlaceholders(json, escapeJson) : escapeJson(textOf(json));
}
