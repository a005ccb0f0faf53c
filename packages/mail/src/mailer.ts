import type { EnqueueOptions } from "@millrace/jobs";
import type { RouteHelpers } from "@millrace/router";
import { ArgumentError, describeValue } from "@millrace/support";
import type { LocalizeOptions, TranslateOptions } from "@millrace/view";
import { MailAttachments } from "./compose/attachments.js";
import { declare } from "./compose/declarations.js";
import { checkedOptions, type MailOptions } from "./compose/options.js";
import type { MailMessage } from "./message.js";

/** A mail that has been asked for. Its action runs only when it is delivered or read. */
export interface MessageDelivery {
  /** Sends it, and waits for the server to take it. */
  deliverNow(): Promise<void>;
  /** Has a job send it, after the commit if this is inside a transaction. Records travel as their ids. */
  deliverLater(options?: EnqueueOptions): Promise<void>;
  /** Runs the action and gives the mail, without sending it. `undefined` if the action did not call `mail`. */
  message(): Promise<MailMessage | undefined>;
}

/** A mailer's actions, each of which gives a mail to deliver. */
export type MailerActions<Self> = {
  [Name in Exclude<keyof Self, keyof Mailer> as Self[Name] extends (...args: never[]) => unknown
    ? Name
    : never]: Self[Name] extends (...args: infer Args) => unknown ? (...args: Args) => MessageDelivery : never;
};

export type MailerClass = new () => Mailer;

/** One call of an action. */
export interface MailerCall {
  readonly mailerClass: MailerClass;
  readonly action: string;
  readonly params: object;
  readonly args: readonly unknown[];
}

/** What a running action needs of the app. */
export interface Draft {
  readonly routes: RouteHelpers;
  choose(options: MailOptions): void;
  translate(key: string, options?: TranslateOptions): string;
  localize(value: Date | string | number, options?: LocalizeOptions): string;
}

export const DELIVERY_FOR: unique symbol = Symbol("deliveryFor");

export const drafts: WeakMap<Mailer, Draft> = new WeakMap();

/** Every method that the app's classes add. */
export function actionNamesOf(mailerClass: MailerClass): string[] {
  const names = new Set<string>();
  for (let each = mailerClass.prototype; each && each !== Mailer.prototype; each = Object.getPrototypeOf(each)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(each))) {
      if (typeof value === "function" && !(name in Mailer.prototype)) names.add(name);
    }
  }
  return [...names];
}

/**
 * Makes mails as a controller makes pages. An action sets fields for its templates, and calls `mail`.
 *
 * @example
 * export class UserMailer extends ApplicationMailer {
 *   user!: User;
 *   welcome(user: User) {
 *     this.user = user;
 *     this.mail({ to: user.emailAddress, subject: "Welcome" });
 *   }
 * }
 * await UserMailer.with().welcome(user).deliverLater();
 */
export class Mailer {
  /** What `with` was given. Type it with `declare params: { user: User }`. */
  declare params: object;
  /** The action that is running. */
  declare readonly actionName: string;
  /** The language of the subject and templates. It begins as that of the request that asked for the mail. */
  declare locale: string;
  /** The zone in which times are written. It begins as that of the request that asked for the mail. */
  declare timeZone: string;
  /** The mail's files. */
  readonly attachments: MailAttachments = new MailAttachments();

  /** Gives the actions, to be called with their arguments. `params` become `this.params`. */
  static with<Self extends Mailer>(
    this: new () => Self,
    ...[params = {}]: object extends Self["params"] ? [params?: Self["params"]] : [params: Self["params"]]
  ): MailerActions<Self> {
    const deliveryFor = Reflect.get(this, DELIVERY_FOR) as (call: MailerCall) => MessageDelivery;
    const actions = actionNamesOf(this).map((action) => [
      action,
      (...args: unknown[]) => deliveryFor({ mailerClass: this, action, params, args }),
    ]);
    return Object.fromEntries(actions);
  }

  /** Options for every mail of this class and its subclasses, such as `from`. */
  static default(options: MailOptions): void {
    declare(this, { defaults: checkedOptions(options, "default") });
  }

  /** Names the layout, in `app/views/layouts`. By default `mailer`, if it is there. */
  static layout(name: string | false): void {
    if (name !== false && typeof name !== "string") {
      throw new ArgumentError(`layout takes a name or false, not ${describeValue(name)}.`);
    }
    declare(this, { layout: name });
  }

  /** Gives the templates these modules' functions as bare names. */
  static helper(...modules: object[]): void {
    if (modules.some((module) => typeof module !== "object" || module === null)) {
      throw new ArgumentError('helper takes modules or objects of functions. Use import * as name from "…".');
    }
    declare(this, { helpers: modules });
  }

  /** The URL helpers. All give full URLs, from `APP_URL`. */
  get routes(): RouteHelpers {
    return drafts.get(this)!.routes;
  }

  /** Says who gets the mail. Its templates are rendered when the action returns. An action that never calls it sends nothing. */
  mail(options: MailOptions = {}): void {
    drafts.get(this)!.choose(checkedOptions(options, "mail"));
  }

  /** A translation in the mail's locale. `".title"` is short for `user_mailer.welcome.title`. */
  t(key: string, options?: TranslateOptions): string {
    return drafts.get(this)!.translate(key, options);
  }

  /** A time or date in the mail's locale and time zone. */
  l(value: Date | string | number, options?: LocalizeOptions): string {
    return drafts.get(this)!.localize(value, options);
  }
}
