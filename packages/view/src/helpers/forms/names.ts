import { isRecord, modelNameOf } from "@millrace/model";
import { isPlainObject } from "@millrace/support";
import { isNil } from "../arguments.js";
import type { FieldIndex } from "./types.js";
import { wireText } from "./values.js";

export interface FieldIdOptions {
  /** Goes between the scope and the attribute: `post_3_title`. */
  index?: FieldIndex | null | undefined;
  /** A prefix for the id. */
  namespace?: string | null | undefined;
}

export interface FieldNameOptions {
  /** Goes between the scope and the attribute: `post[3][title]`. */
  index?: FieldIndex | null | undefined;
  /** Ends the name in `[]`. */
  multiple?: boolean | undefined;
}

/** Further parts of a name or an id, then perhaps options. */
export type NameParts<Options> = FieldIndex[] | [...FieldIndex[], Options];

export function splitNameParts<Options extends object>(args: NameParts<Options>): [FieldIndex[], Partial<Options>] {
  const last = args.at(-1);
  return isPlainObject(last) ? [args.slice(0, -1) as FieldIndex[], last as Options] : [args as FieldIndex[], {}];
}

export function nameIn(scope: string, attribute: string, index?: unknown): string {
  if (scope === "") return attribute;
  return isNil(index) ? `${scope}[${attribute}]` : `${scope}[${index}][${attribute}]`;
}

/** Fields come in runs that share a scope. */
let latest = { scope: "", prefix: "" };

export function idIn(scope: string, attribute: string, index?: unknown): string {
  if (scope !== latest.scope) latest = { scope, prefix: scope.replace(/\]\[|[^-\w:.]/gu, "_").replace(/_$/, "") };
  const { prefix } = latest;
  if (prefix === "") return attribute;
  return isNil(index) ? `${prefix}_${attribute}` : `${prefix}_${index}_${attribute}`;
}

export const inNamespace = (namespace: unknown, id: string): string => (namespace ? `${namespace}_${id}` : id);

/** The id of a control that has only a name: `order[grain]` gives `order_grain`. */
export function idForName(name: unknown): string {
  return wireText(name)
    .replaceAll("]", "")
    .replace(/[^-\w:.]/gu, "_");
}

/** The id that a field gets: `fieldId("post", "title", "hint")` is `post_title_hint`. */
export function fieldId(
  objectName: string | object | null | undefined,
  method: string,
  ...rest: NameParts<FieldIdOptions>
): string {
  const [suffixes, { index, namespace }] = splitNameParts<FieldIdOptions>(rest);
  const scope = isRecord(objectName) ? modelNameOf(objectName).singular : wireText(objectName);
  const parts = [idIn(scope, method, index), ...suffixes.filter((suffix) => !isNil(suffix))];
  return inNamespace(namespace, parts.join("_"));
}

/** The name that a field gets: `fieldName("post", "tags", { multiple: true })` is `post[tags][]`. */
export function fieldName(
  objectName: string | null | undefined,
  method: string,
  ...rest: NameParts<FieldNameOptions>
): string {
  const [methods, { index, multiple }] = splitNameParts<FieldNameOptions>(rest);
  const deeper = methods.map((name) => `[${name}]`).join("");
  return nameIn(wireText(objectName), method, index) + deeper + (multiple ? "[]" : "");
}
