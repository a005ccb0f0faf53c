import { isPlainObject } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import type { Block, Markup, Printable } from "../../markup/index.js";
import { isBlank, openOptions, refuseRubyNames, type Text, takeBlock, textOf } from "../arguments.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { element } from "../tags/element.js";

export interface MailOptions extends HtmlAttributes {
  /** The subject to start the message with. */
  subject?: Text;
  /** The text to start the message with. */
  body?: Text;
  /** Addresses that get a copy. */
  cc?: Text | readonly string[];
  /** Addresses that get a blind copy. */
  bcc?: Text | readonly string[];
  /** The address for replies. */
  replyTo?: Text;
}

export interface PhoneOptions extends HtmlAttributes {
  /** Goes before the number, after a `+`. */
  countryCode?: Text;
}

export interface SmsOptions extends PhoneOptions {
  /** The text to start the message with. */
  body?: Text;
}

/** What follows the address: a name or a block, and options. */
export type ContactArguments<Options> =
  [options: Options, block?: Block] | [name?: Printable, options?: Options | null];

const LONE_SURROGATE = /\p{Surrogate}/gu;

function percentEncode(value: unknown): string {
  return encodeURIComponent(textOf(value).replace(LONE_SURROGATE, "\ufffd")).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

function read<Options extends object>(args: unknown[], owner: string): [content: Printable, options: Options] {
  const block = takeBlock(args);
  const [name, options] = isPlainObject(args[0]) ? [undefined, args[0]] : args;
  refuseRubyNames(Object(options), ["reply_to", "country_code"]);
  return [block ? (captureBlock(block) ?? "") : name, openOptions(options as Options, owner)];
}

function dialled(countryCode: Text, number: Text): string {
  return (isBlank(countryCode) ? "" : `+${percentEncode(countryCode)}`) + percentEncode(number);
}

/** A `mailto:` link, which shows the address unless given a name. */
export function mailTo(address: Text, ...rest: ContactArguments<MailOptions>): Markup {
  const [content, { cc, bcc, body, subject, replyTo, ...attributes }] = read<MailOptions>(rest, "mailTo");
  const query = Object.entries({ cc, bcc, body, subject, "reply-to": replyTo })
    .filter(([, value]) => !isBlank(value))
    .map(([field, value]) => `${field}=${percentEncode(value)}`)
    .join("&");
  const href = `mailto:${percentEncode(address).replaceAll("%40", "@")}${query && `?${query}`}`;
  return element("a", { ...attributes, href }, content ?? address);
}

/** A `tel:` link, which shows the number unless given a name. */
export function phoneTo(number: Text, ...rest: ContactArguments<PhoneOptions>): Markup {
  const [content, { countryCode, ...attributes }] = read<PhoneOptions>(rest, "phoneTo");
  return element("a", { ...attributes, href: `tel:${dialled(countryCode, number)}` }, content ?? number);
}

/** An `sms:` link, which shows the number unless given a name. */
export function smsTo(number: Text, ...rest: ContactArguments<SmsOptions>): Markup {
  const [content, { countryCode, body, ...attributes }] = read<SmsOptions>(rest, "smsTo");
  // Both iOS and Android read a body that follows ";?&".
  const href = `sms:${dialled(countryCode, number)};${isBlank(body) ? "" : `?&body=${percentEncode(body)}`}`;
  return element("a", { ...attributes, href }, content ?? number);
}
