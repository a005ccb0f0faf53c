import {
  appAddressOf,
  defineService,
  notAttached,
  type Service,
  type ServiceHooks,
  type ServiceHost,
} from "@millrace/app";
import type { Jobs } from "@millrace/jobs";
import { assertKnownOptions, MillraceError } from "@millrace/support";
import { Viewer } from "./development/viewer.js";
import { DELIVERY_FOR, Mailer, type MailerCall, type MessageDelivery } from "./mailer.js";
import type { MailMessage, Transport } from "./message.js";
import { Postman } from "./postman.js";
import { checkedSmtpUrl, NO_SERVER, SmtpTransport } from "./smtp.js";

/** The options of `createMail`. */
export interface MailServiceOptions {
  /** The server through which production sends, such as `"smtps://user:password@smtp.example.com"`. Default: `SMTP_URL`. */
  url?: string | undefined;
}

/** An app's mail, as `createMail` gives it. */
export interface Mail extends Service {
  /** The class that the app's mailers extend. */
  readonly Mailer: typeof Mailer;
  /** In tests: the mails delivered so far, oldest first. Those of `deliverLater` come when its jobs have been performed. */
  readonly deliveries: readonly MailMessage[];
  /** In tests: forgets them. */
  clearDeliveries(): void;
}

const OPTIONS: ReadonlySet<string> = new Set(["url"]);

/** Where the mail of this environment goes, and what the app must do for that. */
function outletOf(host: ServiceHost, url: string | undefined, kept: MailMessage[]): [Transport, ServiceHooks] {
  if (host.env === "test") return [{ send: async (message) => void kept.push(message) }, {}];
  if (host.env === "development") {
    const viewer = new Viewer(host);
    return [viewer, { serve: (...request) => viewer.serve(...request) }];
  }
  const server = checkedSmtpUrl(url ?? process.env.SMTP_URL);
  const smtp = new SmtpTransport(server);
  const hasAddress = appAddressOf(host) !== undefined;
  const start = (): void => {
    if (server === undefined) host.logger.warn(`This app cannot send mail. ${NO_SERVER}`);
    if (!hasAddress) host.logger.warn("This app cannot send a mail that has a link. Set APP_URL to its address.");
  };
  return [smtp, { start, close: () => smtp.close() }];
}

/**
 * Mail, for `createApp`'s `services`. Production sends it, development shows it at `/millrace/mail`, and tests keep it.
 *
 * @example
 * export const mail = createMail();
 * export class ApplicationMailer extends mail.Mailer {}
 */
export function createMail(options: MailServiceOptions = {}): Mail {
  assertKnownOptions(options, OPTIONS, "createMail");
  const deliveries: MailMessage[] = [];
  let attached: { postman: Postman; host: ServiceHost } | undefined;

  function deliveryFor(call: MailerCall): MessageDelivery {
    if (!attached) throw notAttached("mail");
    const { postman } = attached;
    const { language } = postman.composer;
    return {
      deliverNow: () => postman.deliverNow(call, language),
      deliverLater: (delay = {}) => postman.deliverLater(call, language, delay),
      message: () => postman.composer.compose(call, language),
    };
  }

  // It has no name, so that it adds no folder of templates.
  const base = Object.defineProperties(class extends Mailer {}, {
    name: { value: "" },
    [DELIVERY_FOR]: { value: deliveryFor },
  });
  const facade: Omit<Mail, "serviceName"> = {
    Mailer: base,
    get deliveries() {
      if (attached === undefined || attached.host.env === "test") return deliveries;
      throw new MillraceError('Mails are kept for a test only when the app\'s env is "test".');
    },
    clearDeliveries: () => void deliveries.splice(0),
  };
  return defineService("mail", facade, {
    attach(host) {
      const [transport, hooks] = outletOf(host, options.url, deliveries);
      const postman = new Postman(host, transport, base);
      attached = { postman, host };
      const link = (): void => {
        const jobs = host.serviceNamed("jobs");
        if (jobs) postman.useJobs(jobs as Jobs);
      };
      return { ...hooks, link };
    },
  });
}
