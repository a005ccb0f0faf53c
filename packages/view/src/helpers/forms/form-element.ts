import { captureBlock } from "../../context/capture.js";
import { settingsOf, type View } from "../../context/view.js";
import { type Block, EMPTY, joinMarkup, type Markup, raw } from "../../markup/index.js";
import { takeBlock } from "../arguments.js";
import { hrefFor, type UrlTarget } from "../links/url-target.js";
import { methodField, tokenField } from "../security/forgery.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { openTag } from "../tags/element.js";
import { utf8EnforcerTag } from "./input-tags.js";
import type { FormSettings } from "./settings.js";
import { type Attributes, dependingOn, ownCopy, take, wireText } from "./values.js";

type Verb = "get" | "post" | "put" | "patch" | "delete";

/** What every kind of form takes besides attributes. */
export interface FormElementOptions {
  /** Anything but `get`, `post` and `dialog` is sent as a POST with a hidden `_method`. */
  method?: Verb | Uppercase<Verb> | "dialog" | (string & {}) | undefined;
  /** A form that holds a file field is multipart without this. */
  multipart?: boolean | undefined;
  /** Another site's token, or `false` for none. */
  authenticityToken?: string | boolean | undefined;
  /** Starts the form with `utf8EnforcerTag()`. */
  enforceUtf8?: boolean | undefined;
  /** Adds `data-remote="true"`. */
  remote?: boolean | undefined;
}

export type FormTagOptions = HtmlAttributes & FormElementOptions;

const MULTIPART = "multipart/form-data";
const FILE_INPUT = /<input\s(?:[^<>]*\s)?type=["']?file\b/i;
/** Far quicker to rule out. */
const FILE_TYPE = /type=["']?file/i;
const END_TAG = raw("</form>");

function hiddenFields(view: View, attributes: Attributes): Markup {
  const method = wireText(attributes.method).toLowerCase() || "post";
  const token = take(attributes, "authenticityToken") as FormElementOptions["authenticityToken"];
  const enforcer =
    (take(attributes, "enforceUtf8") ?? settingsOf<FormSettings>(view).defaultEnforceUtf8) ? utf8EnforcerTag() : null;
  const changesNothing = method === "get" || method === "dialog";
  attributes.method = changesNothing ? method : "post";
  if (changesNothing) return enforcer ?? EMPTY;
  const action = attributes.action === undefined ? undefined : String(attributes.action);
  return joinMarkup(
    enforcer,
    method === "post" ? null : methodField(method),
    tokenField(view, { action, method, token }),
  );
}

/** A whole form, or only its start when there is no `body`. */
export function formElement(
  view: View,
  url: UrlTarget | false,
  attributes: Attributes,
  body?: () => Markup | null,
): Markup {
  if (take(attributes, "multipart")) attributes.enctype = MULTIPART;
  if (take(attributes, "remote")) attributes["data-remote"] = true;
  if (url === false || attributes.action === false) attributes.action = undefined;
  else attributes.action ??= hrefFor(view, url);
  attributes["accept-charset"] ??= "UTF-8";
  const hidden = hiddenFields(view, attributes);
  if (!body) return joinMarkup(openTag("form", attributes), hidden);

  const content = body() ?? EMPTY;
  const startFor = (html: string): Markup =>
    openTag("form", FILE_TYPE.test(html) && FILE_INPUT.test(html) ? { ...attributes, enctype: MULTIPART } : attributes);
  const start = attributes.enctype === undefined ? dependingOn(content, startFor) : openTag("form", attributes);
  return joinMarkup(start, hidden, content, END_TAG);
}

/** A form without a builder. With no block it gives only the start tag and the hidden fields. */
export function formTag(this: View, block?: Block): Markup;
export function formTag(this: View, url: UrlTarget | false, block?: Block): Markup;
export function formTag(this: View, url: UrlTarget | false, options: FormTagOptions, block?: Block): Markup;
export function formTag(this: View, ...args: unknown[]): Markup {
  const block = takeBlock(args);
  const [url, options] = args as [UrlTarget | false, FormTagOptions?];
  return formElement(this, url, ownCopy(options), block && (() => captureBlock(block)));
}
