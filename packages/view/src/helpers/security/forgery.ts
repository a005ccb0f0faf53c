import { contextOf, hostOf, type RunningView } from "../../context/view.js";
import { EMPTY, escapeHtml, type Markup } from "../../markup/index.js";
import { optionChecker } from "../arguments.js";
import { voidElement } from "../tags/element.js";

/** Narrows a token to one form. */
export interface TokenOptions {
  /** The URL that the form goes to. */
  action?: string;
  /** The form's method; `"post"` by default. */
  method?: string;
}

const checked = optionChecker<TokenOptions & { formOptions?: TokenOptions }>("formAuthenticityToken", [
  "action",
  "method",
  "formOptions",
]);

const paramOf = (view: RunningView): string => hostOf(view).forgeryParam ?? "authenticity_token";

function tokenArguments({ action, method }: TokenOptions): string[] {
  return action === undefined ? [] : [action, (method ?? "post").toLowerCase()];
}

export function hiddenField(name: string, value: unknown): Markup {
  return voidElement("input", { type: "hidden", name, value, autocomplete: "off" });
}

export const methodField = (method: string): Markup => hiddenField("_method", method);

/** A form's hidden token. `token` replaces the visitor's own, and `false` leaves the field out. */
export function tokenField(
  view: RunningView,
  form: TokenOptions & { token?: string | Markup | boolean | null },
): Markup {
  if (form.token === false) return EMPTY;
  if (form.token && form.token !== true) return hiddenField(paramOf(view), form.token);
  return contextOf(view).placeholder({
    kind: "forgeryToken",
    args: tokenArguments(form),
    before: `<input type="hidden" name="${escapeHtml(paramOf(view))}" value="`,
    after: '" autocomplete="off" />',
  });
}

/** The visitor's forgery token, as markup, so that a cached page holds each visitor's own. */
export function formAuthenticityToken(
  this: RunningView,
  options?: TokenOptions | { formOptions: TokenOptions },
): Markup {
  const given = checked(options);
  return contextOf(this).placeholder({
    kind: "forgeryToken",
    args: tokenArguments(given.formOptions ?? given),
    before: "",
    after: "",
  });
}

/** The meta tags from which scripts read the token. Nothing when forgery protection is off. */
export function csrfMetaTags(this: RunningView): Markup {
  return contextOf(this).placeholder({
    kind: "forgeryToken",
    args: [],
    before: `<meta name="csrf-param" content="${escapeHtml(paramOf(this))}" />\n<meta name="csrf-token" content="`,
    after: '" />',
  });
}
