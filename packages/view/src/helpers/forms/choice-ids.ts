import { crc32 } from "node:zlib";
import { contextOf, type RunningView } from "../../context/view.js";
import { wireText } from "./values.js";

/** What tells apart the ids of radio buttons, or check boxes, that share a name. */
function idSuffixFor(value: unknown): string {
  return wireText(value)
    .replace(/[ \t-\r.]/g, "_")
    .replace(/[^-\p{L}\p{M}\p{Nd}\p{Pc}]/gu, "")
    .toLowerCase();
}

/**
 * The id of one choice. Rails' form of it drops case and punctuation, so `F` and `F#` would share one. The first
 * value in a page keeps that form, and any other gets a digest of itself after it.
 */
export function choiceId(view: RunningView, fieldId: string, value: string, isForLabel: boolean): string {
  const { state } = contextOf(view);
  if (!state.has(choiceId)) state.set(choiceId, new Map());
  const values = state.get(choiceId) as Map<string, Set<string>>;
  const suffix = idSuffixFor(value);
  const id = `${fieldId}_${suffix}`;
  const sharing = values.get(id) ?? new Set();
  // A label may name a choice by the end of its id, as "yes" names "Yes".
  if (isForLabel && value === suffix && !sharing.has(value)) return id;
  values.set(id, sharing.add(value));
  const [first] = sharing;
  return first === value ? id : `${id}_${crc32(value).toString(36)}`;
}
