import { ArgumentError, loadOptional, toError } from "@millrace/support";
import type { SendMailOptions, Transporter } from "nodemailer";
import { DeliveryError, type MailMessage, type Transport, UndeliverableError } from "./message.js";

export const NO_SERVER = 'Set SMTP_URL, as in "smtps://user:password@smtp.example.com".';

const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 15_000, socketTimeout: 60_000 };

/** The message never quotes the URL, which holds a password. */
export function checkedSmtpUrl(url: string | undefined): string | undefined {
  if (url === undefined || url === "") return undefined;
  if (typeof url === "string" && URL.canParse(url) && /^smtps?:\/\/./.test(url)) return url;
  throw new ArgumentError(
    `The mail server's URL is not valid. ${NO_SERVER} Percent-encode any symbol in the password.`,
  );
}

function toNodemailer({ from, to, cc, bcc, replyTo, names, attachments, ...content }: MailMessage): SendMailOptions {
  const named = (address: string): { name: string; address: string } => ({ name: names.get(address) ?? "", address });
  return {
    ...content,
    from: named(from),
    to: to.map(named),
    cc: cc.map(named),
    bcc: bcc.map(named),
    replyTo: replyTo.map(named),
    attachments: attachments.map(({ filename, content: bytes, mimeType, url }) => ({
      filename,
      content: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
      contentType: mimeType,
      cid: url?.slice("cid:".length),
    })),
    disableFileAccess: true,
    disableUrlAccess: true,
  };
}

/** nodemailer's errors list the recipients, and a server's answer often repeats one. Neither belongs in a log. */
function explained(thrown: unknown): DeliveryError {
  const { message, code, responseCode = 0 } = toError(thrown) as Error & { code?: string; responseCode?: number };
  const text = `The mail server did not take a mail: ${message.replace(/[^\s<]+@[^\s>]+/g, "[FILTERED]")}`;
  if (responseCode >= 500 && code !== "EAUTH") return new UndeliverableError(text);
  return new DeliveryError(`${text}. Check SMTP_URL.`);
}

export class SmtpTransport implements Transport {
  readonly #url: string | undefined;
  readonly #warn: (message: string) => void;
  #transporter: Promise<Transporter> | undefined;

  constructor(url: string | undefined, warn: (message: string) => void) {
    this.#url = url;
    this.#warn = warn;
  }

  async send(message: MailMessage): Promise<void> {
    const url = this.#url;
    if (url === undefined)
      throw new UndeliverableError(`A mail was not sent, because the app has no mail server. ${NO_SERVER}`);
    this.#transporter ??= loadOptional("nodemailer", "Sending mail", () => import("nodemailer")).then(
      ({ createTransport }) => createTransport({ url, ...TIMEOUTS }),
    );
    const transporter = await this.#transporter;
    const { rejected } = await transporter
      .sendMail(toNodemailer(message))
      .catch((thrown: unknown) => Promise.reject(explained(thrown)));
    if (rejected?.length) this.#warn(`The mail server took a mail, but refused ${rejected.length} of its recipients.`);
  }

  async close(): Promise<void> {
    const opened = this.#transporter;
    this.#transporter = undefined;
    (await opened?.catch(() => undefined))?.close();
  }
}
