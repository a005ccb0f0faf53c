import { andThen, type MaybePromise } from "@millrace/support";
import { newForgerySecret } from "../forgery/token.js";
import type { SessionSettings } from "../settings.js";
import { changedKeys, EMPTY_CONTENT, isSameContent, type SessionContent } from "./content.js";
import { Entries } from "./entries.js";
import { Messages } from "./messages.js";
import type { StoredSession } from "./storage.js";

const ROLLING_INTERVAL = 60_000;

/** Whether to write a session again although nothing in it has changed. */
export function isDueForRenewal(stored: StoredSession, { isRolling, lifetime }: SessionSettings): boolean {
  if (stored.isOutdated) return true;
  if (!isRolling || stored.expiresAt === undefined) return isRolling;
  // Sealing is slow, so a cookie that was sealed moments ago is left as it is.
  const age = Date.now() - (stored.expiresAt - lifetime);
  return age >= Math.min(ROLLING_INTERVAL, lifetime / 10);
}

/** One request's changes to a session, and the writing of them. */
export class Draft {
  readonly #settings: SessionSettings;
  #stored: StoredSession | undefined;
  /** A session that was reset, and has yet to be destroyed. */
  #abandoned: StoredSession | undefined;
  #entries: Entries | undefined;
  #messages: Messages | undefined;
  #newSecret: string | undefined;

  constructor(settings: SessionSettings, stored: StoredSession | undefined) {
    this.#settings = settings;
    this.#stored = stored;
  }

  get stored(): StoredSession | undefined {
    return this.#stored;
  }

  get forgerySecret(): string | undefined {
    return this.#newSecret ?? this.#original.forgerySecret;
  }

  /** Whether the app changed something, as opposed to the upkeep of tokens, secrets and lifetimes. */
  get hasAppChanges(): boolean {
    return this.#abandoned !== undefined || this.changes().length > 0;
  }

  get #original(): SessionContent {
    return this.#stored?.content ?? EMPTY_CONTENT;
  }

  entries(): Entries {
    this.#entries ??= new Entries(this.#original.data);
    return this.#entries;
  }

  /** The first call decides whether the stored messages are shown, and so swept. */
  messages(canSweep: () => boolean): Messages {
    const { flash } = this.#original;
    this.#messages ??= new Messages(flash, { shown: flash.size === 0 || canSweep() });
    return this.#messages;
  }

  settleForgerySecret(): string {
    this.#newSecret = this.forgerySecret ?? newForgerySecret();
    return this.#newSecret;
  }

  /** The keys that differ from what is stored, each with its kind. */
  changes(): ["session" | "flash", string][] {
    const { data, flash } = this.#content();
    return [
      ...changedKeys(this.#original.data, data).map((key): ["session", string] => ["session", key]),
      ...changedKeys(this.#original.flash, flash).map((key): ["flash", string] => ["flash", key]),
    ];
  }

  reset(): void {
    this.#abandoned ??= this.#stored;
    this.#stored = this.#entries = this.#messages = this.#newSecret = undefined;
  }

  rollBack(): void {
    this.#stored ??= this.#abandoned;
    this.#abandoned = this.#entries = this.#messages = this.#newSecret = undefined;
  }

  /**
   * Stores what has changed, and gives the value that the cookie must now have: `null` to delete it, `undefined`
   * to leave it. `evenIfEmpty` starts a server-side session, so that it can be written after the headers leave.
   */
  write(evenIfEmpty: boolean): MaybePromise<string | null | undefined> {
    const abandoned = this.#abandoned;
    if (!abandoned) return this.#writeContent(evenIfEmpty);
    return andThen(this.#settings.storage.destroy(abandoned), () =>
      andThen(this.#writeContent(evenIfEmpty), (cookieValue) => {
        this.#abandoned = undefined;
        return cookieValue ?? null;
      }),
    );
  }

  /** Stores changes to a server-side session, which need no cookie. */
  update(): MaybePromise<unknown> {
    const content = this.#content();
    if (!this.#stored || isSameContent(this.#original, content)) return undefined;
    return this.#adopt(this.#settings.storage.update(this.#stored, content, false));
  }

  #content(): SessionContent {
    const { data, flash } = this.#original;
    return {
      data: this.#entries?.snapshot() ?? data,
      flash: this.#messages?.forNextRequest() ?? flash,
      forgerySecret: this.forgerySecret,
    };
  }

  #writeContent(evenIfEmpty: boolean): MaybePromise<string | null | undefined> {
    const { storage } = this.#settings;
    const stored = this.#stored;
    const content = this.#content();
    const isUnchanged = isSameContent(this.#original, content);
    if (!stored) return isUnchanged && !evenIfEmpty ? undefined : this.#adopt(storage.create(content));
    if (isUnchanged) return isDueForRenewal(stored, this.#settings) ? this.#adopt(storage.renew(stored)) : undefined;
    if (storage.isServerSide || !isSameContent(EMPTY_CONTENT, content))
      return this.#adopt(storage.update(stored, content, true));
    this.#stored = undefined;
    return null;
  }

  /** A session that another request has ended stays ended, and its successor's cookie is left alone. */
  #adopt(writing: MaybePromise<StoredSession | undefined>): MaybePromise<string | undefined> {
    return andThen(writing, (written) => {
      this.#stored = written ?? this.#stored;
      return written?.cookieValue;
    });
  }
}
