import { domainToASCII } from "node:url";
import { ArgumentError, loadOptional, toError } from "@millrace/support";
import type { SendMailOptions, Transporter } from "nodemailer";
import { DeliveryError, type MailMessage, type Transport, UndeliverableError, type Unreached } from "./message.js";

export const NO_SERVER = 'Set SMTP_URL, as in "smtps://user:password@smtp.example.com".';

const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 15_000, socketTimeout: 60_000 };
/** nodemailer's codes for an answer to the mail itself. Any other is about the connection, which may be mended. */
const ABOUT_THE_MAIL: readonly unknown[] = ["EENVELOPE", "EMESSAGE"];
const SIGN_IN_FIRST = 530;

interface Rejection {
  readonly recipient?: string | undefined;
  readonly responseCode?: number | undefined;
}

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
  if (responseCode >= 500 && responseCode !== SIGN_IN_FIRST && ABOUT_THE_MAIL.includes(code))
    return new UndeliverableError(text);
  return new DeliveryError(`${text}. Check SMTP_URL.`);
}

/** nodemailer may quote a mailbox's name and encode its domain, so two spellings are compared in this form. */
function canonical(address: string): string {
  const at = address.lastIndexOf("@");
  return `${address.slice(0, at).replaceAll('"', "")}@${domainToASCII(address.slice(at + 1))}`;
}

function unreachedOf(recipients: readonly string[], rejections: readonly Rejection[]): Unreached {
  const forNow = new Set(
    rejections.flatMap(({ recipient = "", responseCode = 0 }) => (responseCode < 500 ? canonical(recipient) : [])),
  );
  return {
    refused: rejections.length - forNow.size,
    deferred: recipients.filter((address) => forNow.has(canonical(address))),
  };
}

export class SmtpTransport implements Transport {
  readonly #url: string | undefined;
  #transporter: Promise<Transporter> | undefined;

  constructor(url: string | undefined) {
    this.#url = url;
  }

  async send(message: MailMessage, only?: readonly string[]): Promise<Unreached | undefined> {
    const url = this.#url;
    if (url === undefined)
      throw new UndeliverableError(`A mail was not sent, because the app has no mail server. ${NO_SERVER}`);
    this.#transporter ??= loadOptional("nodemailer", "Sending mail", () => import("nodemailer")).then(
      ({ createTransport }) => createTransport({ url, ...TIMEOUTS }),
    );
    const transporter = await this.#transporter;
    const recipients = [...message.to, ...message.cc, ...message.bcc].filter((each) => only?.includes(each) ?? true);
    if (recipients.length === 0) return undefined;
    const { rejectedErrors = [] } = await transporter
      .sendMail({ ...toNodemailer(message), ...(only && { envelope: { from: message.from, to: recipients } }) })
      .catch((thrown: unknown) => Promise.reject(explained(thrown)));
    return unreachedOf(recipients, rejectedErrors as Rejection[]);
  }

  async close(): Promise<void> {
    const opened = this.#transporter;
    this.#transporter = undefined;
    (await opened?.catch(() => undefined))?.close();
  }
}
