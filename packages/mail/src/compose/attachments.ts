import { randomUUID } from "node:crypto";
import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import { lookup as mimeTypeOf } from "mime-types";
import type { MailAttachment } from "../message.js";
import { oneLine } from "./addresses.js";

/** How a file joins a mail. */
export interface AttachOptions {
  /** By default the one that its name implies. */
  mimeType?: string | undefined;
  /** Makes it a picture for the HTML part: `imageTag(attachments.get("logo.png").url)`. */
  inline?: boolean | undefined;
}

const OPTIONS: ReadonlySet<string> = new Set(["mimeType", "inline"]);
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(?:; ?[\w-]+=[\w.-]+)*$/;
const MOST_BYTES = 100_000_000;

/** The files of the mail that an action is making. */
export class MailAttachments {
  readonly #files = new Map<string, MailAttachment>();

  /** Attaches text or bytes under a name. Text is the file's content, and is never taken for a path or a URL. */
  set(filename: string, content: string | Uint8Array, options: AttachOptions = {}): void {
    assertKnownOptions(options, OPTIONS, "attachments.set");
    if (typeof content !== "string" && !(content instanceof Uint8Array)) {
      throw new ArgumentError(
        `An attachment must be text or bytes, not ${describeValue(content)}. Await it, if it is a promise.`,
      );
    }
    const { mimeType = mimeTypeOf(filename) || "application/octet-stream", inline } = options;
    if (!MEDIA_TYPE.test(mimeType)) {
      throw new ArgumentError(
        `mimeType must be a media type such as "application/pdf", not ${describeValue(mimeType)}.`,
      );
    }
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    if ([...this].reduce((sum, file) => sum + file.content.length, bytes.length) > MOST_BYTES) {
      throw new ArgumentError("A mail's attachments are limited to 100 MB. Send a link.");
    }
    const url = inline ? `cid:${randomUUID()}@millrace` : undefined;
    this.#files.set(filename, { filename: oneLine(filename).replace(/[/\\]/g, "_"), content: bytes, mimeType, url });
  }

  /** An inline file that the action has attached. */
  get(filename: string): MailAttachment & { readonly url: string } {
    const file = this.#files.get(filename);
    if (file?.url !== undefined) return { ...file, url: file.url };
    throw new ArgumentError(
      `No inline file is named ${describeValue(filename)}. Attach it with attachments.set(name, bytes, { inline: true }).`,
    );
  }

  /** Every file, in the order of attaching. */
  [Symbol.iterator](): Iterator<MailAttachment> {
    return this.#files.values();
  }
}
