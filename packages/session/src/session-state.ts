import type { Response } from "@millrace/http";
import { andThen, describeValue, type MaybePromise } from "@millrace/support";
import { attempt } from "./attempt.js";
import type { CookieDefaults } from "./cookies/attributes.js";
import { valuesNamed } from "./cookies/header.js";
import { Cookies } from "./cookies/jar.js";
import { CookieLedger } from "./cookies/ledger.js";
import { SessionUnavailableError } from "./errors.js";
import { Forgery } from "./forgery/forgery.js";
import type { ForgerySettings } from "./forgery/settings.js";
import type { Guard, StateKind } from "./guard.js";
import type { Keyring } from "./keyring.js";
import { Draft, isDueForRenewal } from "./session/draft.js";
import { Flash } from "./session/flash.js";
import type { Messages } from "./session/messages.js";
import { Session } from "./session/session.js";
import { writeSessionCookie } from "./session/session-cookie.js";
import type { StoredSession } from "./session/storage.js";
import type { SessionSettings } from "./settings.js";

export interface SessionStateSettings {
  readonly keyring: Keyring;
  readonly session: SessionSettings;
  readonly cookies: CookieDefaults;
  readonly forgery: ForgerySettings;
  readonly warn: (message: string) => void;
}

const COOKIE_REMEDY = "Change it in the action or a callback, or give the session a server-side store.";

function describeState(kind: StateKind, key?: string): string {
  if (key === undefined) return kind === "cookie" ? "the cookies" : `the ${kind}`;
  return `the ${kind}${kind === "cookie" ? "" : " key"} ${describeValue(key)}`;
}

/** One request's session, flash, cookies and forgery protection. What the request does not use is never made. */
export class SessionState implements Guard {
  /** Grows each time that app code reads the session, the flash or a cookie. */
  readCount = 0;
  /** Is told what each such read was of. */
  onRead: ((what: string) => void) | undefined = undefined;
  readonly #response: Response;
  readonly #settings: SessionStateSettings;
  #loaded: StoredSession | undefined;
  #outage: SessionUnavailableError | undefined;
  #draft: Draft | undefined;
  #ledger: CookieLedger | undefined;
  #session: Session | undefined;
  #flash: Flash | undefined;
  #cookies: Cookies | undefined;
  #forgery: Forgery | undefined;
  #lastKind: StateKind = "session";
  #lastKey: string | undefined;
  #isSaveArranged = false;
  #lateSave: MaybePromise<unknown>;
  #isStreaming = false;
  #hasGivenToken = false;
  #cookiesBeforeCommit: string[] | undefined;
  #isNullified = false;

  constructor(response: Response, settings: SessionStateSettings) {
    this.#response = response;
    this.#settings = settings;
  }

  /** Call before the action. If the store is down, only a request that uses the session fails. */
  load(): MaybePromise<void> {
    const { cookie } = this.#response.request.headers;
    return cookie === undefined ? undefined : this.#load(valuesNamed(cookie, this.#settings.session.cookieName), 0);
  }

  get session(): Session {
    this.#session ??= new Session(() => this.#open().entries(), this);
    return this.#session;
  }

  get flash(): Flash {
    this.#flash ??= new Flash(() => this.#openFlash(), this);
    return this.#flash;
  }

  get cookies(): Cookies {
    this.#cookies ??= new Cookies({ ledger: this.#openLedger(), keyring: this.#settings.keyring, guard: this });
    return this.#cookies;
  }

  get forgery(): Forgery {
    this.#forgery ??= new Forgery(this.#response.request, this.#settings.forgery, {
      existing: () => this.#open().forgerySecret,
      forToken: () => this.#secretForToken(),
    });
    return this.#forgery;
  }

  /** Names the latest read, as in `the session key "userId"`, if there has been one since `readCount` was `count`. */
  readSince(count: number): string | undefined {
    return this.readCount === count ? undefined : describeState(this.#lastKind, this.#lastKey);
  }

  noteRead(kind: StateKind, key?: string): void {
    this.readCount++;
    this.#lastKind = kind;
    this.#lastKey = key;
    this.onRead?.(describeState(kind, key));
  }

  allowChange(kind: StateKind, key?: string): void {
    const isTooLate = kind === "cookie" ? this.#response.isCommitted : !this.#canChangeSession;
    if (isTooLate) {
      if (kind !== "cookie" && this.#outage) throw this.#outage;
      const isServerSide = this.#settings.session.storage.isServerSide;
      this.#response.assertOpen(
        describeState(kind, key),
        kind === "cookie" || isServerSide ? undefined : COOKIE_REMEDY,
      );
    }
    this.#arrangeSave();
  }

  resetSession(): void {
    this.#response.assertOpen("the session's id, as resetSession does");
    this.#open().reset();
  }

  /** Hides the session and the cookies from this request, and keeps none of its changes to them. */
  nullifySession(): void {
    this.#isNullified = true;
    this.#loaded = this.#draft = this.#outage = undefined;
    this.#openLedger().forget();
  }

  /** Forgets the changes that have not left, as for a request that ends in an error page. */
  discardChanges(): void {
    this.#draft?.rollBack();
    this.#ledger?.takeLines();
    this.#isStreaming = false;
    if (this.#cookiesBeforeCommit) this.#response.headers.set("set-cookie", this.#cookiesBeforeCommit);
  }

  /** Call just before `response.stream()`: does now what templates would otherwise need the headers for. */
  prepareForStreaming({ mayUseToken = true }: { mayUseToken?: boolean } = {}): void {
    if (this.#outage || this.#isShared) return;
    this.#isStreaming = true;
    if (this.#loaded?.content.flash.size) this.#openFlash();
    if (mayUseToken) this.#secretForToken();
    if (this.#settings.session.storage.isServerSide) this.#open();
  }

  /** Saves what changed after the commit. Await it before a streamed body ends, so that the next request sees it. */
  finish(): MaybePromise<unknown> {
    const draft = this.#draft;
    if (!draft || this.#isNullified || !this.#response.isCommitted) return undefined;
    if (this.#isWritableLate) {
      const update = (): MaybePromise<unknown> => draft.update();
      this.#lateSave = attempt(() => this.#lateSave, update, update);
      return this.#lateSave;
    }
    // Only an object that was changed in place can have slipped past `allowChange`.
    const [change] = this.#isShared ? [] : draft.changes();
    return change && this.allowChange(...change);
  }

  /** Whether a shared cache may give this response to others, so that it must hold nothing of this visitor. */
  get #isShared(): boolean {
    const { request } = this.#response;
    return this.#response.isPubliclyCacheable && (request.isGet || request.isHead);
  }

  get #isWritableLate(): boolean {
    return (
      this.#settings.session.storage.isServerSide && (this.#draft ? this.#draft.stored : this.#loaded) !== undefined
    );
  }

  get #canChangeSession(): boolean {
    return !this.#response.isCommitted || this.#isWritableLate;
  }

  /** Takes the first cookie that opens: another site on the domain may have left one of the same name. */
  #load(cookieValues: readonly string[], index: number): MaybePromise<void> {
    const cookieValue = cookieValues[index];
    if (cookieValue === undefined) return;
    const { session } = this.#settings;
    return attempt(
      () => session.storage.load(cookieValue),
      (stored) => {
        this.#loaded = stored;
        if (stored && isDueForRenewal(stored, session)) this.#open();
        return stored ? undefined : this.#load(cookieValues, index + 1);
      },
      (error) => {
        if (!(error instanceof SessionUnavailableError)) throw error;
        this.#outage = error;
      },
    );
  }

  #open(): Draft {
    if (this.#outage) throw this.#outage;
    this.#arrangeSave();
    this.#draft ??= new Draft(this.#settings.session, this.#loaded);
    return this.#draft;
  }

  #openFlash(): Messages {
    return this.#open().messages(() => this.#canChangeSession && !this.#isShared);
  }

  #openLedger(): CookieLedger {
    this.#ledger ??= new CookieLedger(this.#response.request, this.#settings.cookies);
    return this.#ledger;
  }

  #secretForToken(): string | undefined {
    if (this.#outage || this.#isShared) return undefined;
    const draft = this.#open();
    this.#hasGivenToken = true;
    return this.#canChangeSession ? draft.settleForgerySecret() : draft.forgerySecret;
  }

  #arrangeSave(): void {
    if (this.#isSaveArranged) return;
    if (!this.#response.isCommitted) this.#response.onCommit(() => this.#commit());
    else if (this.#isWritableLate) this.#response.onEnd(() => Promise.resolve().then(() => this.#finishAtEnd()));
    else return;
    this.#isSaveArranged = true;
  }

  #finishAtEnd(): MaybePromise<unknown> {
    this.#isSaveArranged = false;
    return this.finish();
  }

  #commit(): MaybePromise<unknown> {
    this.#isSaveArranged = false;
    if (this.#isNullified) return;
    const lines = this.#ledger?.takeLines() ?? [];
    const draft = this.#draft;
    if (this.#hasGivenToken && this.#isShared) this.#makePrivate();
    this.#cookiesBeforeCommit ??= this.#response.headers.getAll("set-cookie");
    if (this.#isShared) {
      this.#reportWithheld(lines);
      return this.#isWritableLate ? draft?.update() : undefined;
    }
    const needsId = this.#isStreaming && this.#settings.session.storage.isServerSide;
    const writing =
      draft &&
      attempt(
        () => draft.write(needsId),
        (value) => value,
        (error) => this.#writeFailed(draft, error),
      );
    return andThen(writing, (cookieValue) => {
      for (const line of lines) this.#response.appendHeader("set-cookie", line);
      if (cookieValue !== undefined) writeSessionCookie(this.#response, cookieValue, this.#settings);
    });
  }

  #makePrivate(): void {
    const directives = this.#response.getHeader("cache-control")!.split(/, */);
    const kept = directives.filter((directive) => !/^(?:public|s-maxage=)/i.test(directive));
    this.#response.setHeader("cache-control", [...kept, "private"].join(", "));
    this.#settings.warn(
      `The response to ${describeValue(this.#response.request.path)} was made private, because it holds a forgery ` +
        "token. Make it public before it renders, and it gets none.",
    );
  }

  #reportWithheld(lines: string[]): void {
    const names = lines.map((line) => describeState("cookie", line.slice(0, line.indexOf("="))));
    if (this.#draft?.hasAppChanges && !this.#isWritableLate) names.push("the session");
    if (names.length === 0) return;
    this.#settings.warn(
      `The change to ${names.join(" and ")} was not kept: the response to ${describeValue(this.#response.request.path)} ` +
        "is publicly cacheable, so it carries no cookie. Make it private, or make the change in another action.",
    );
  }

  /** Rolls back, so that the error page does not fail in the same way. */
  #writeFailed(draft: Draft, error: unknown): undefined {
    const isSurvivable = error instanceof SessionUnavailableError && !draft.hasAppChanges;
    draft.rollBack();
    if (!isSurvivable) throw error;
    this.#settings.warn(error.message);
    return undefined;
  }
}
