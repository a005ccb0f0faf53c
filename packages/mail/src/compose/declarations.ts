import { underscore } from "@millrace/model";
import { type MailOptions, mergedOptions } from "./options.js";

/** What the macros of a mailer's class, and of its parents, have said. */
export interface Declarations {
  readonly defaults: MailOptions;
  readonly layout: string | false | undefined;
  readonly helpers: readonly object[];
}

const NONE: Declarations = { defaults: {}, layout: undefined, helpers: [] };

const byClass = new WeakMap<object, Declarations>();

export function declarationsOf(mailerClass: object | null): Declarations {
  return mailerClass === null ? NONE : (byClass.get(mailerClass) ?? declarationsOf(Object.getPrototypeOf(mailerClass)));
}

export function declare(mailerClass: object, { defaults = {}, layout, helpers = [] }: Partial<Declarations>): void {
  const before = declarationsOf(mailerClass);
  byClass.set(mailerClass, {
    defaults: mergedOptions(before.defaults, defaults),
    layout: layout ?? before.layout,
    helpers: [...before.helpers, ...helpers],
  });
}

/** `UserMailer` has its templates in `user_mailer`. */
export const folderOf = (mailerClass: { readonly name: string }): string => underscore(mailerClass.name);
