import { ArgumentError, isThenable } from "@millrace/support";
import { escapeHtml } from "./escape.js";
import { Markup, type Printable } from "./markup.js";
import type { Output, Part } from "./parts.js";

/** Where printed values collect: a running template, or markup that a helper composes. */
export interface Writable {
  parts: Part[] | undefined;
  text: string;
  addPromise(promise: PromiseLike<unknown>, escapes: boolean): void;
}

/** Moves the text so far into the parts, so that another part can follow it. */
export function sealText(target: Writable): Part[] {
  target.parts ??= [];
  if (target.text !== "") target.parts.push(target.text);
  target.text = "";
  return target.parts;
}

export function appendOutput(target: Writable, output: Output): void {
  if (output.parts !== undefined) {
    for (const part of output.parts) {
      if (typeof part === "string") target.text += part;
      else if (part instanceof Promise) target.addPromise(part, true);
      else sealText(target).push(part);
    }
  }
  target.text += output.text;
}

/** The one definition of what printing a value means. */
export function appendValue(target: Writable, value: Printable, escapes: boolean): void {
  if (value === null || value === undefined) return;
  if (value instanceof Markup) appendOutput(target, value);
  else if (Array.isArray(value)) for (const item of value) appendValue(target, item, escapes);
  else if (isThenable(value)) target.addPromise(value, escapes);
  else if (typeof value === "function") {
    const name = value.name.replace(/^bound /, "");
    throw new ArgumentError(`A function cannot be printed. Call it${name && `, as in ${name}()`}.`);
  } else target.text += escapes ? escapeHtml(String(value)) : String(value);
}

class MarkupBuilder implements Writable {
  parts: Part[] | undefined = undefined;
  text = "";

  addPromise(promise: PromiseLike<unknown>, escapes: boolean): void {
    const part = Promise.resolve(promise).then((value) => toMarkup(value, escapes));
    // The template that prints this markup reports the rejection.
    part.catch(() => {});
    sealText(this).push(part);
  }
}

export function toMarkup(value: Printable, escapes: boolean): Markup {
  if (typeof value === "string") return new Markup(escapes ? escapeHtml(value) : value);
  if (value instanceof Markup) return value;
  const builder = new MarkupBuilder();
  appendValue(builder, value, escapes);
  return new Markup(builder.text, builder.parts);
}
