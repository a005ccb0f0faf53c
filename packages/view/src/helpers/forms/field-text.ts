import { humanAttributeName, humanize, modelNameOf, underscore } from "@millrace/model";
import type { Translator } from "../../i18n/translator.js";

type Kind = "label" | "placeholder";

interface Found {
  readonly kind: Kind;
  readonly owner: string;
  readonly model: string | undefined;
  readonly text: string;
}

const NESTED_RECORD = /\[([^[\]]*)_attributes\](?:\[\d+\])?/g;

// A field's name may come from a request, so what is remembered is bounded.
const MOST_METHODS = 1000;
const MOST_OWNERS = 16;
const LONGEST_NAME = 100;

/** By the attribute's name. A search tries up to ten keys, which was a third of a form's time. */
const remembered = new WeakMap<Translator, Map<string, Found[]>>();

function search(
  translator: Translator,
  kind: Kind,
  owner: string,
  record: object | undefined,
  method: string,
  value: string,
): string {
  const suffix = value === "" ? "" : `.${value}`;
  for (const each of record ? [owner, modelNameOf(record).i18nKey] : [owner]) {
    const prefix = each === "" ? `helpers.${kind}.` : `helpers.${kind}.${each}.`;
    const text = translator.lookup(prefix + method + suffix) ?? translator.lookup(prefix + underscore(method) + suffix);
    if (text) return text;
  }
  if (suffix === "" || !record) return humanAttributeName(record, method, translator);
  const key = `activemodel.attributes.${modelNameOf(record).i18nKey}/${method}${suffix}`;
  return translator.lookup(key) ?? humanize(value);
}

function foundFor(translator: Translator, method: string): Found[] {
  let methods = remembered.get(translator);
  if (methods === undefined || methods.size > MOST_METHODS) {
    methods = new Map();
    remembered.set(translator, methods);
  }
  if (!methods.has(method)) methods.set(method, []);
  return methods.get(method)!;
}

/** The text of a label or a placeholder. `value` names one of several choices, or is `""`. */
export function fieldText(
  translator: Translator,
  kind: Kind,
  objectName: string,
  record: object | undefined,
  method: string,
  value: string,
): string {
  const owner = objectName.includes("[") ? objectName.replace(NESTED_RECORD, ".$1") : objectName;
  if (value !== "" || owner.length + method.length > LONGEST_NAME) {
    return search(translator, kind, owner, record, method, value);
  }
  const model = record && modelNameOf(record).i18nKey;
  const found = foundFor(translator, method);
  for (const each of found) if (each.kind === kind && each.owner === owner && each.model === model) return each.text;
  const text = search(translator, kind, owner, record, method, value);
  if (found.length < MOST_OWNERS) found.push({ kind, owner, model, text });
  return text;
}
