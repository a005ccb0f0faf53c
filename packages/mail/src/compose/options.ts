import { ArgumentError, assertKnownOptions, assertNotFromRequest, describeValue } from "@millrace/support";
import { type MailAddress, type MailAddresses, oneLine } from "./addresses.js";

/** What `mail` takes, and `default` for every mail of a class. */
export interface MailOptions {
  /** The recipients. */
  to?: MailAddresses | undefined;
  /** Those who get a copy. */
  cc?: MailAddresses | undefined;
  /** Those who get a copy that the others do not see. */
  bcc?: MailAddresses | undefined;
  /** The sender. */
  from?: MailAddress | undefined;
  /** Where answers go. */
  replyTo?: MailAddresses | undefined;
  /** By default the translation `user_mailer.welcome.subject`, or else the action's name. */
  subject?: string | undefined;
  /** More headers, such as `List-Unsubscribe`. */
  headers?: Readonly<Record<string, string>> | undefined;
  /** Another template than the action's own. */
  templateName?: string | undefined;
  /** Another folder than the mailer's own. */
  templatePath?: string | undefined;
  /** Plain text to send, in place of the templates. */
  body?: string | undefined;
}

const OPTIONS: ReadonlySet<keyof MailOptions> = new Set([
  ...(["to", "cc", "bcc", "from", "replyTo", "subject", "headers", "templateName", "templatePath", "body"] as const),
]);

/** These decide who gets a mail or how it is read, so only the checked options set them. */
const RESERVED_HEADER = /^(?:to|cc|bcc|from|sender|reply-to|subject|resent-.*|content-(?:type|transfer-encoding))$/i;

/** The options that were given a value, so that they can be laid over the defaults. */
export function checkedOptions(options: MailOptions, owner: string): MailOptions {
  assertNotFromRequest(options, owner);
  assertKnownOptions(options, OPTIONS, owner);
  for (const name of ["subject", "templateName", "templatePath", "body"] as const) {
    if (options[name] === undefined || typeof options[name] === "string") continue;
    throw new ArgumentError(`${owner}'s ${name} must be a string, not ${describeValue(options[name])}.`);
  }
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export function mergedOptions(base: MailOptions, over: MailOptions): MailOptions {
  return { ...base, ...over, headers: { ...base.headers, ...over.headers } };
}

export function headersOf({ headers = {} }: MailOptions): Record<string, string> {
  const entries = Object.entries(headers).map(([name, value]) => {
    if (/^[a-z][a-z\d-]*$/i.test(name) && !RESERVED_HEADER.test(name)) return [name, oneLine(String(value))];
    throw new ArgumentError(
      `A mail cannot be given the header ${describeValue(name)}. Addresses and the subject have options of their own.`,
    );
  });
  return Object.fromEntries(entries);
}
