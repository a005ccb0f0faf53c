import { MillraceError } from "@millrace/support";

/** A file in a mail. */
export interface MailAttachment {
  /** The name that the recipient sees. */
  readonly filename: string;
  /** Its bytes. */
  readonly content: Uint8Array;
  /** Its media type. */
  readonly mimeType: string;
  /** For an inline file, what `imageTag` takes to show it. */
  readonly url: string | undefined;
}

/** A finished mail, as a test reads it. */
export interface MailMessage {
  /** The sender's address, without a name. */
  readonly from: string;
  /** The recipients' addresses, without names. */
  readonly to: readonly string[];
  /** Those who get a copy. */
  readonly cc: readonly string[];
  /** Those who get a copy that the others do not see. */
  readonly bcc: readonly string[];
  /** Where answers go. */
  readonly replyTo: readonly string[];
  /** The name that was given with an address. */
  readonly names: ReadonlyMap<string, string>;
  /** One line. */
  readonly subject: string;
  /** The HTML part, if there is a template for one. */
  readonly html: string | undefined;
  /** The text part, if there is a template for one. */
  readonly text: string | undefined;
  /** The app's own headers. */
  readonly headers: Readonly<Record<string, string>>;
  /** Its files, inline ones included. */
  readonly attachments: readonly MailAttachment[];
}

/** A mail could not be handed to the server. `deliverLater` tries again. */
export class DeliveryError extends MillraceError {}

/** A mail can never be delivered as it is: an address is not one, the server refused it, or there is no server. */
export class UndeliverableError extends DeliveryError {}

/** The recipients that a mail did not reach, though the server took it for others. */
export interface Unreached {
  /** How many were refused for good. */
  readonly refused: number;
  /** Those for whom the server asked to be tried later. */
  readonly deferred: readonly string[];
}

/** Where finished mails go. */
export interface Transport {
  /** With `only`, the mail reads the same, but goes to no other of its recipients. */
  send(message: MailMessage, only?: readonly string[]): Promise<Unreached | undefined>;
  close?(): Promise<void>;
}
