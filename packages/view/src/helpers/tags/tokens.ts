import { isPlainObject } from "@millrace/support";
import { Markup } from "../../markup/index.js";
import { isBlank } from "../arguments.js";

/** A token, a list of them, or an object whose keys are tokens and whose values are their conditions. */
export type Tokens =
  string | number | boolean | Markup | null | undefined | readonly Tokens[] | { readonly [token: string]: unknown };

const CHARACTERS: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };

/** Flattens lists and conditions, and drops what is blank. */
export function presentTokens(value: unknown): unknown[] {
  if (Array.isArray(value)) return value.flatMap(presentTokens);
  if (isPlainObject(value)) return Object.keys(value).filter((token) => value[token] && !isBlank(token));
  return isBlank(value) ? [] : [value];
}

function plainText(token: unknown): string {
  if (!(token instanceof Markup)) return String(token);
  return String(token).replace(/&(amp|lt|gt|quot|#39);/g, (_, name: string) => CHARACTERS[name]!);
}

/** Joins the tokens whose conditions hold, each once: `tokenList("tab", { current: true })`. */
export function tokenList(...tokens: Tokens[]): string {
  const words = presentTokens(tokens).flatMap((token) => plainText(token).match(/[^ \t\n\f\r]+/g) ?? []);
  return [...new Set(words)].join(" ");
}
