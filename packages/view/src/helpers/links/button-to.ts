import { isPersisted, isRecord, toParam } from "@millrace/model";
import { ArgumentError, describeValue, isPlainObject } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import type { RunningView } from "../../context/view.js";
import { type Block, Markup, type Printable } from "../../markup/index.js";
import { isNil, openOptions, refuseRubyNames, takeBlock } from "../arguments.js";
import { hiddenField, methodField, tokenField } from "../security/forgery.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { element } from "../tags/element.js";
import type { Tokens } from "../tags/tokens.js";
import { hrefFor, type UrlTarget } from "./url-target.js";

type Method = "get" | "post" | "put" | "patch" | "delete";

/** The options of `buttonTo`, and the attributes of its button. */
export interface ButtonOptions extends HtmlAttributes {
  /** `"post"` by default, or `"patch"` for a saved record. */
  method?: Method | Uppercase<Method> | null;
  /** Attributes of the form. The other attributes go on the button. */
  form?: HtmlAttributes | null;
  /** The class of the form; `button_to` by default. */
  formClass?: Tokens;
  /** Sent as hidden fields. */
  params?: Readonly<Record<string, unknown>> | null;
  /** A token for another site, or `false` for none. */
  authenticityToken?: string | Markup | boolean | null;
  /** Sets `data-remote`, for rails-ujs. */
  remote?: boolean | null;
}

const METHODS = ["get", "post", "put", "patch", "delete"];

function methodOf(given: string | null | undefined, target: unknown): string {
  const subject = Array.isArray(target) ? target.at(-1) : target;
  const isSaved = !(subject instanceof Markup) && isRecord(subject) && isPersisted(subject);
  const method = given ? String(given).toLowerCase() : isSaved ? "patch" : "post";
  if (METHODS.includes(method)) return method;
  throw new ArgumentError(`buttonTo's method must be one of ${METHODS.join(", ")}, not ${describeValue(given)}.`);
}

function fieldValue(value: unknown): unknown {
  return isNil(value) || value instanceof Markup || value instanceof Date ? value : toParam(value);
}

/** Keys are sorted, as in Rails, but a list keeps its order so that its records come back whole. */
function hiddenFields(value: unknown, name: string): Markup[] {
  if (Array.isArray(value)) return value.flatMap((item) => hiddenFields(item, `${name}[]`));
  if (!isPlainObject(value)) return [hiddenField(name, fieldValue(value))];
  return Object.keys(value)
    .filter((key) => value[key] !== undefined)
    .sort()
    .flatMap((key) => hiddenFields(value[key], name ? `${name}[${key}]` : key));
}

/**
 * A form with one button. A target of `false` leaves the form's action out.
 * @example
 * buttonTo("Delete", post, { method: "delete" })
 */
export function buttonTo(this: RunningView, target: UrlTarget | false, block: Block): Markup;
export function buttonTo(
  this: RunningView,
  target: UrlTarget | false,
  options: ButtonOptions | null,
  block: Block,
): Markup;
export function buttonTo(
  this: RunningView,
  name: Printable,
  target?: UrlTarget | false,
  options?: ButtonOptions,
): Markup;
export function buttonTo(this: RunningView, ...args: unknown[]): Markup {
  const block = takeBlock(args);
  const name = block ? (captureBlock(block) ?? "") : args.shift();
  const [target, options] = args as [UrlTarget | false, ButtonOptions | undefined];
  const {
    method: wanted,
    form,
    formClass,
    params,
    authenticityToken,
    remote,
    ...button
  } = openOptions(options, "buttonTo");
  refuseRubyNames(button, ["form_class", "authenticity_token"]);
  const action = target === false ? undefined : hrefFor(this, target);
  const method = methodOf(wanted, target);
  const formAttributes: HtmlAttributes = {
    ...openOptions(form, "buttonTo's form"),
    class: form?.class ?? formClass ?? "button_to",
    method: method === "get" ? "get" : "post",
    action,
  };
  if (remote) formAttributes["data-remote"] = "true";
  return element("form", formAttributes, [
    method === "get" || method === "post" ? null : methodField(method),
    element("button", { ...button, type: button.type ?? "submit" }, name ?? action),
    method === "get" ? null : tokenField(this, { action: action?.toString(), method, token: authenticityToken }),
    hiddenFields(openOptions(params && { ...params }, "buttonTo's params"), ""),
  ]);
}
