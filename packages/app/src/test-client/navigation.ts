import { assertKnownOptions, didYouMean } from "@millrace/support";
import { attribute, type Element, elementsOf, textOf } from "./document.js";
import { quoted, TestClientError } from "./errors.js";
import { type TestParams, toFormData, toSearchParams } from "./fields.js";
import { controlsNamed, controlsOf, namedValues, submittedFields, typeOf } from "./form-controls.js";

/** How a test submits a form. */
export interface SubmitOptions {
  /** The form's `id` or its `action`. Needed only when the values and the button fit several forms. */
  form?: string;
  /** The text of the button to press. Default: the form's first. */
  button?: string;
  /** Headers beside the client's own. */
  headers?: Record<string, string>;
  /** Whether to follow redirects. Default `true`. */
  follow?: boolean;
}

/** The request that a browser would make. */
export interface Navigation {
  method: string;
  url: URL;
  body?: URLSearchParams | FormData;
}

const SUBMIT_OPTIONS = new Set(["form", "button", "headers", "follow"]);

const isSubmitter = (control: Element): boolean => typeOf(control) === "submit" || typeOf(control) === "image";

const labelOf = (element: Element): string =>
  textOf(element) ||
  (attribute(element, "aria-label") ?? attribute(element, "value") ?? attribute(element, "alt") ?? "");

function chooseForm(page: Element[], url: URL, values: TestParams, options: SubmitOptions): Element {
  const describe = (form: Element): string => attribute(form, "id") ?? attribute(form, "action") ?? url.pathname;
  const all = page.filter((each) => each.tagName === "form");
  const { form: wanted, button } = options;
  let forms = all.filter(
    (each) => wanted === undefined || [attribute(each, "id"), attribute(each, "action")].includes(wanted),
  );
  if (forms.length === 0) {
    const which = wanted === undefined ? "." : ` "${wanted}". Its forms are: ${quoted(all.map(describe))}.`;
    throw new TestClientError(`The page at ${url.pathname} has no form${which}`);
  }
  if (button !== undefined) {
    const labelsOf = (form: Element): string[] => controlsOf(form, page).filter(isSubmitter).map(labelOf);
    const labels = forms.flatMap(labelsOf);
    forms = forms.filter((each) => labelsOf(each).includes(button));
    if (forms.length === 0) {
      throw new TestClientError(`The page at ${url.pathname} has no button "${button}". It has: ${quoted(labels)}.`);
    }
  }

  const names = namedValues(values).map(([name]) => name);
  const scores = forms.map((each) => {
    const controls = controlsOf(each, page);
    return names.filter((name) => controlsNamed(controls, name).length > 0).length;
  });
  const best = forms.filter((_, index) => scores[index] === Math.max(...scores));
  if (best.length === 1) return best[0]!;
  const problem = Math.max(...scores) < names.length ? `No form has all of ${quoted(names)}` : "Several forms fit";
  throw new TestClientError(
    `${problem} at ${url.pathname}. Choose one with ${options.button === undefined ? "the button option, or with " : ""}form: ${quoted(best.map(describe))}.`,
  );
}

export function formSubmission(html: string, pageUrl: URL, values: TestParams, options: SubmitOptions): Navigation {
  assertKnownOptions(options, SUBMIT_OPTIONS, "submit");
  const page = elementsOf(html);
  const form = chooseForm(page, pageUrl, values, options);
  const controls = controlsOf(form, page);
  const button = controls
    .filter(isSubmitter)
    .find((each) => options.button === undefined || labelOf(each) === options.button);
  const setting = (name: string): string => (button && attribute(button, `form${name}`)) ?? attribute(form, name) ?? "";

  const fields = submittedFields(controls, values, button);
  for (const field of fields) if (typeof field[1] === "string") field[1] = field[1].replace(/\r\n?|\n/g, "\r\n");
  const url = new URL(setting("action"), pageUrl);
  if (setting("method").toLowerCase() !== "post") {
    url.search = toSearchParams(fields).toString();
    return { method: "GET", url };
  }
  const isMultipart = setting("enctype").toLowerCase() === "multipart/form-data";
  return { method: "POST", url, body: isMultipart ? toFormData(fields) : toSearchParams(fields) };
}

export function linkVisit(html: string, pageUrl: URL, text: string): Navigation {
  const links = elementsOf(html).filter((each) => each.tagName === "a" && attribute(each, "href") !== undefined);
  const link = links.find((each) => labelOf(each) === text);
  if (!link) {
    const hint = didYouMean(text, links.map(labelOf)) || ` Its links are: ${quoted(links.map(labelOf))}.`;
    throw new TestClientError(`The page at ${pageUrl.pathname} has no link "${text}".${hint}`);
  }
  const method = attribute(link, "data-turbo-method")?.toUpperCase() ?? "GET";
  return { method, url: new URL(attribute(link, "href")!, pageUrl) };
}
