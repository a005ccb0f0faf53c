import { encryption, openWithAny } from "../cookies/protection.js";
import type { Keys } from "../keyring.js";
import { decodeContent, encodeContent, type SessionContent } from "./content.js";

/** In the session's cookie, this starts a note. No seal or signed id holds one. */
export const NOTE_MARK = "~";

/**
 * A flash or a forgery secret that travels in the session's cookie, so that it needs no seal and no place in a store.
 * The app's own data is never in one. It is encrypted as an encrypted cookie is, under a key of its own.
 */
export interface Note {
  /** Ties the note to one session: the proof of the seal before it, the id that a store will use, or `""`. */
  readonly owner: string;
  readonly content: SessionContent;
  readonly expiresAt: number;
}

/** `~1.<expiry>.<content>.<proof>`, whose content is the owner, a space and a session's JSON. */
export function writeNote({ owner, content, expiresAt }: Note, [key]: Keys): string {
  return NOTE_MARK + encryption.protect(`${owner} ${encodeContent(content)}`, key, expiresAt);
}

/** Gives `undefined` for a note that was changed or has expired. */
export function readNote(value: string, keys: Keys): (Note & { isOutdated: boolean }) | undefined {
  const opened = openWithAny(encryption, value.slice(NOTE_MARK.length), keys);
  if (!opened) return undefined;
  const { text, isOutdated } = opened;
  const space = text.indexOf(" ");
  const content = decodeContent(text.slice(space + 1));
  return content && { owner: text.slice(0, space), content, expiresAt: Number(value.split(".")[1]), isOutdated };
}
