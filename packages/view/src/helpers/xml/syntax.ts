import { ArgumentError, describeValue, isThenable } from "@millrace/support";
import type { XmlAttributes } from "./types.js";

const NAME_START = "A-Za-z_\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u3001-\\uD7FF";
const LOCAL_NAME = `[${NAME_START}][${NAME_START}\\d.\\u00B7-]*`;
const NAME = new RegExp(`^${LOCAL_NAME}(?::${LOCAL_NAME})?$`);
const ILLEGAL_CHARACTER = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export const isXmlName = (name: unknown): name is string => typeof name === "string" && NAME.test(name);

export function checkedName(name: unknown): string {
  if (isXmlName(name)) return name;
  throw new ArgumentError(
    `${describeValue(name)} cannot name an XML element or attribute. Use letters, digits and "-".`,
  );
}

/** XML has no way to write most control characters, so they become the replacement character. */
export function legalText(value: unknown): string {
  if (isThenable(value)) throw new ArgumentError("XML text was given a promise. Await it first.");
  const text = value instanceof Date ? value.toISOString() : String(value ?? "");
  return text.replace(ILLEGAL_CHARACTER, "\uFFFD");
}

const entityFor = (character: string): string => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`;

export const escapedText = (value: unknown): string => legalText(value).replace(/[&<>\r]/g, entityFor);

export function attributeText(attributes: XmlAttributes | undefined): string {
  let text = "";
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value === null || value === undefined) continue;
    text += ` ${checkedName(name)}="${legalText(value).replace(/[&<>"\t\n\r]/g, entityFor)}"`;
  }
  return text;
}
