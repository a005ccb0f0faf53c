import { type CacheHelpers, cacheHelpers } from "@millrace/caching";
import type { ControllerEnvironment } from "@millrace/controller";
import type { RouteHelpers } from "@millrace/router";
import { ArgumentError } from "@millrace/support";
import type { HelperSet, View, ViewHost } from "@millrace/view";
import type { MailAttachments } from "./compose/attachments.js";
import { declarationsOf, folderOf } from "./compose/declarations.js";
import type { MailOptions } from "./compose/options.js";
import { Mailer, type MailerClass } from "./mailer.js";

/** The bare names that a mailer gives its templates. */
interface MailerHelpers {
  /** The mail's files. */
  readonly attachments: MailAttachments;
  /** The mailer's action. */
  readonly actionName: string;
}

/** The `this` of a helper in a mail: every bare name that a mailer's templates have built in. */
export type MailerView = View & RouteHelpers & CacheHelpers & MailerHelpers;

/** Where one mailer's templates are, and what they can call. */
export interface MailerViews {
  readonly prefixes: readonly string[];
  readonly helpers: HelperSet;
  readonly helperModules: readonly object[];
}

const mailerOf = (view: unknown): Mailer => (view as View).assigns as unknown as Mailer;

const MAILER_HELPERS: MailerHelpers = {
  get attachments() {
    return mailerOf(this).attachments;
  },
  get actionName() {
    return mailerOf(this).actionName;
  },
};

/** A mail's markup has full URLs, so it must neither read nor write a page's fragments. */
const UNCACHED = cacheHelpers(undefined);

export function viewsOf(mailerClass: MailerClass, { engine }: ControllerEnvironment): MailerViews {
  const prefixes: string[] = [];
  for (let each = mailerClass; each.prototype instanceof Mailer; each = Object.getPrototypeOf(each)) {
    if (each.name !== "") prefixes.push(folderOf(each));
  }
  const helperModules = declarationsOf(mailerClass).helpers;
  return {
    prefixes,
    helperModules,
    helpers: engine.helperSet(helperModules, [UNCACHED, MAILER_HELPERS]),
  };
}

/** Renders the action's HTML and text templates, or whichever of them there is. */
export async function renderParts(
  mailer: Mailer,
  { templateName = mailer.actionName, templatePath }: MailOptions,
  { prefixes, helpers }: MailerViews,
  { engine }: ControllerEnvironment,
  host: ViewHost,
): Promise<{ html: string | undefined; text: string | undefined }> {
  const template = templatePath === undefined ? templateName : `${templatePath}/${templateName}`;
  const { layout: declared } = declarationsOf(mailer.constructor);
  const layoutName = declared === false ? undefined : `layouts/${declared ?? "mailer"}`;
  let hasLayout = false;
  const render = (format: "html" | "text"): Promise<string> | string | undefined => {
    const context = { prefixes, formats: [format], locale: mailer.locale };
    const lookup = engine.lookup(context);
    // A file that names no format is HTML.
    const has = (name: string): boolean => {
      const found = lookup.find(name, false);
      return found !== undefined && (found.origin.format ?? "html") === format;
    };
    if (!has(template)) return undefined;
    const layout = layoutName !== undefined && has(layoutName) && layoutName;
    hasLayout ||= layout !== false;
    return engine.page({ template, layout }, { ...context, helpers, host, assigns: mailer }).buffer();
  };
  const [html, text] = [await render("html"), await render("text")];
  const owner = `${mailer.constructor.name}'s ${mailer.actionName}`;
  if (html === undefined && text === undefined) {
    const path = `app/views/${templatePath ?? prefixes[0]}/${templateName}`;
    throw new ArgumentError(`${owner} has no template. Create ${path}.html.ets, ${path}.text.ets, or both.`);
  }
  if (declared && !hasLayout)
    throw new ArgumentError(`${owner} has no layout "${declared}". Create app/views/${layoutName}.html.ets.`);
  return { html, text };
}
