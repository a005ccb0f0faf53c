import type { ServiceHost } from "@millrace/app";
import { humanize } from "@millrace/model";
import type { RouteHelpers } from "@millrace/router";
import { ArgumentError, describeValue } from "@millrace/support";
import { localizeText, translateText, type ViewHost } from "@millrace/view";
import { addressesOf, oneLine } from "./compose/addresses.js";
import { declarationsOf, folderOf } from "./compose/declarations.js";
import { headersOf, type MailOptions, mergedOptions } from "./compose/options.js";
import { mailRequest, mailRoutes } from "./compose/urls.js";
import { type Draft, drafts, type Mailer, type MailerCall, type MailerClass } from "./mailer.js";
import { type MailMessage, UndeliverableError } from "./message.js";
import { type MailerViews, renderParts, viewsOf } from "./templates.js";

/** The language and time zone that a mail begins with. */
export interface Language {
  readonly locale: string;
  readonly timeZone: string;
}

const LOCALE = /^[a-z]{2,8}(?:[-_][a-z\d]{1,8}){0,4}$/i;
const LONGEST_SUBJECT = 998;

/** A class's field or an action may have chosen either, or have copied a record's null. */
function fillLanguage(mailer: Mailer, { locale, timeZone }: Language): void {
  mailer.locale ??= locale;
  mailer.timeZone ??= timeZone;
}

function envelopeOf(
  options: MailOptions,
  owner: string,
): Pick<MailMessage, "from" | "to" | "cc" | "bcc" | "replyTo" | "names"> {
  const names = new Map<string, string>();
  const listed = (field: "to" | "cc" | "bcc" | "replyTo" | "from"): string[] =>
    addressesOf(options[field], field, names);
  const [from, ...otherSenders] = listed("from");
  const senderName = names.get(from ?? "");
  const recipients = { to: listed("to"), cc: listed("cc"), bcc: listed("bcc") };
  if (from === undefined || otherSenders.length > 0) {
    throw new UndeliverableError(`${owner} needs one sender. Give it with this.default({ from }), or in mail.`);
  }
  if (Object.values(recipients).flat().length === 0)
    throw new UndeliverableError(`${owner} has no recipient. Give mail a to.`);
  const replyTo = listed("replyTo");
  // A visitor who gives the sender's address as their own must not choose the name that the mail comes from.
  if (senderName === undefined) names.delete(from);
  else names.set(from, senderName);
  return { from, ...recipients, replyTo, names };
}

/** Runs mailers' actions for one app. */
export class Composer {
  readonly #host: ServiceHost;
  readonly #views = new WeakMap<MailerClass, MailerViews>();
  #routes: RouteHelpers | undefined;

  constructor(host: ServiceHost) {
    this.#host = host;
  }

  /** That of the running request, or else the app's. */
  get language(): Language {
    const { environment, currentRequest } = this.#host;
    const { locale = environment.engine.settings.defaultLocale, timeZone = environment.timeZone } =
      currentRequest()?.controller ?? {};
    return { locale, timeZone };
  }

  async compose(
    { mailerClass, action, params, args }: MailerCall,
    language: Language,
  ): Promise<MailMessage | undefined> {
    const owner = `${mailerClass.name}'s ${action}`;
    const mailer = Object.assign(new mailerClass(), { params, actionName: action });
    fillLanguage(mailer, language);
    let chosen: MailOptions | undefined;
    const draft = this.#draftOf(mailer, (options) => {
      if (chosen) throw new ArgumentError(`${owner} called mail twice. An action makes one mail.`);
      chosen = options;
    });
    drafts.set(mailer, draft);
    await Reflect.apply(Reflect.get(mailer, action), mailer, args);
    if (chosen === undefined) return undefined;

    fillLanguage(mailer, language);
    if (!LOCALE.test(mailer.locale)) {
      throw new ArgumentError(
        `${owner} set the locale ${describeValue(mailer.locale)}. Give a language tag such as "fr".`,
      );
    }
    const options = mergedOptions(declarationsOf(mailerClass).defaults, chosen);
    const envelope = envelopeOf(options, owner);
    const subject = options.subject ?? draft.translate(".subject", { default: humanize(action) });
    const parts =
      options.body === undefined ? await this.#render(mailer, options, draft) : { html: undefined, text: options.body };
    return {
      ...envelope,
      ...parts,
      subject: oneLine(subject).slice(0, LONGEST_SUBJECT),
      headers: headersOf(options),
      attachments: [...mailer.attachments],
    };
  }

  #draftOf(mailer: Mailer, choose: Draft["choose"]): Draft {
    const { settings } = this.#host.environment.engine;
    const scope = `${folderOf(mailer.constructor)}.${mailer.actionName}`;
    const routes = (): RouteHelpers => (this.#routes ??= mailRoutes(this.#host));
    return {
      choose,
      get routes() {
        return routes();
      },
      translate: (key, options) => String(translateText(settings, mailer.locale, key, options, scope)),
      localize: (value, options) => localizeText(settings, mailer.locale, mailer.timeZone, value, options),
    };
  }

  #render(mailer: Mailer, options: MailOptions, draft: Draft): ReturnType<typeof renderParts> {
    const host = this.#host;
    const mailerClass = mailer.constructor as MailerClass;
    if (!this.#views.has(mailerClass)) this.#views.set(mailerClass, viewsOf(mailerClass, host.environment));
    // The address is looked for only by a mail that has a link.
    const viewHost: ViewHost = {
      get routes() {
        return draft.routes;
      },
      get request() {
        return mailRequest(host);
      },
      needsFullUrls: true,
      timeZone: mailer.timeZone,
      logger: host.logger,
      fillPlaceholder: () => null,
    };
    return renderParts(mailer, options, this.#views.get(mailerClass)!, host.environment, viewHost);
  }
}
