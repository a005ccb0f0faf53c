import { dasherize, isRecord, modelNameOf, singularize } from "@millrace/model";
import { ArgumentError } from "@millrace/support";
import { isMarkup } from "../../markup/index.js";
import { attributeText, escapedText, isXmlName } from "./syntax.js";

const DEEPEST = 100;

function typeOf(value: unknown): string | undefined {
  if (value instanceof Date) return "dateTime";
  if (Array.isArray(value)) return "array";
  if (typeof value === "number") return Number.isInteger(value) ? "integer" : "float";
  if (typeof value === "bigint") return "integer";
  return typeof value === "boolean" ? "boolean" : undefined;
}

function dataOf(value: unknown): unknown {
  const { toJSON } = (value ?? {}) as { toJSON?: unknown };
  return typeof toJSON === "function" && !(value instanceof Date) ? toJSON.call(value) : value;
}

function element(key: string, given: unknown, depth: number): string {
  if (depth > DEEPEST) throw new ArgumentError(`XML may be nested ${DEEPEST} deep. Does the value contain itself?`);
  const value = dataOf(given);
  const dashed = dasherize(key);
  // A key that cannot be a name is kept as text.
  const [name, keyAttribute] = isXmlName(dashed) && !dashed.includes(":") ? [dashed, undefined] : ["entry", key];
  const indent = "  ".repeat(depth);
  const isNil = value === null || value === undefined;
  const start = `${indent}<${name}${attributeText({ key: keyAttribute, type: typeOf(value), nil: isNil || undefined })}`;
  if (isNil) return `${start}/>\n`;
  if (typeof value !== "object" || value instanceof Date) return `${start}>${escapedText(value)}</${name}>\n`;
  const children = Array.isArray(value)
    ? value.map((item) => element(singularize(name), item, depth + 1))
    : Object.entries(value).flatMap(([child, item]) =>
        typeof item === "function" ? [] : element(child, item, depth + 1),
      );
  return children.length === 0 ? `${start}/>\n` : `${start}>\n${children.join("")}${indent}</${name}>\n`;
}

function rootNameOf(value: unknown): string {
  if (!Array.isArray(value)) return isRecord(value) ? modelNameOf(value).singular : "hash";
  return isRecord(value[0]) ? modelNameOf(value[0]).plural : "objects";
}

/** The body of `render({ xml })`: a string as it is, what an object's `toXml` gives, or else its data. */
export function toXml(value: unknown): string {
  if (typeof value === "string" || isMarkup(value)) return String(value);
  const own = (value as { toXml?: unknown } | null | undefined)?.toXml;
  if (typeof own === "function") return String(own.call(value));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element(rootNameOf(value), value, 0)}`;
}
