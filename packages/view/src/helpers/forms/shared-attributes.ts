import { ArgumentError, describeValue } from "@millrace/support";
import type { Markup } from "../../markup/index.js";
import { isNil } from "../arguments.js";
import { voidElement } from "../tags/element.js";
import { type Attributes, take } from "./values.js";

/** `in: [1, 5]` gives `min` and `max`. */
export function applyRange(attributes: Attributes): void {
  const within = take(attributes, "within");
  const range = take(attributes, "in") ?? within;
  if (isNil(range)) return;
  if (!Array.isArray(range) || range.length !== 2) {
    throw new ArgumentError(`A field's range must be [min, max], not ${describeValue(range)}.`);
  }
  [attributes.min, attributes.max] = range;
}

/** A text area's `size: "40x5"` gives `cols` and `rows`. */
export function applySize(attributes: Attributes): void {
  const size = take(attributes, "size");
  if (typeof size === "string") [attributes.cols, attributes.rows] = size.split("x");
}

/** Stands in for a control that sends nothing when it is empty. It is disabled, and joins a form, with that control. */
export function hiddenInput({ name, disabled, form }: Attributes, value: unknown): Markup {
  return voidElement("input", { type: "hidden", name, value, disabled, form, autocomplete: "off" });
}

/** Rails uploads such a field straight to its storage service, which takes a script and a route of its own. */
export function refuseDirectUpload(attributes: Attributes): void {
  if (!take(attributes, "directUpload")) return;
  throw new ArgumentError(
    "A file field has no directUpload. Leave the option out, and the file is sent with its form.",
  );
}
