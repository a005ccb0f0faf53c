import { ArgumentError, describeValue } from "@millrace/support";
import { checkOptions } from "./associations/keys.js";
import { entriesIn, type NestedAttributesOptions, type TakesNested } from "./associations/nested-attributes.js";
import { checkedCount } from "./queries/page.js";
import { addCallbacks, type RecordCallback } from "./storing/callbacks.js";
import { partNamed } from "./storing/parts.js";
import { type RecordClass, StoredModel } from "./storing/state.js";
import { defineToken, type TokenOptions } from "./tokens.js";

/** What a class of records declares in its `static` block. A subclass inherits it without changing its parent. */
export class RecordMacros<Columns> extends StoredModel<Columns> {
  /** Columns that JSON, logs and the console never show, such as a password's digest. */
  static hiddenAttributes: readonly string[] = [];

  /**
   * Lets `assign` take `<name>_attributes` from `fieldsFor`, for a `hasMany` or a `hasOne`. Those records are
   * validated and saved with this one.
   */
  static acceptsNestedAttributesFor(name: string, options: NestedAttributesOptions = {}): void {
    const { limit = 0, rejectIf } = options;
    const choices = {
      allowDestroy: [true, false],
      limit: undefined,
      rejectIf: typeof rejectIf === "function" ? undefined : ["allBlank"],
    };
    checkOptions(options, choices, "acceptsNestedAttributesFor");
    checkedCount(limit, "limit", 0);
    Object.defineProperty(this.prototype, `${name}_attributes`, {
      set(this: StoredModel, given: unknown) {
        const part = partNamed(this, name) as TakesNested | undefined;
        if (!part?.assignNested)
          throw new ArgumentError(`${this.constructor.name} has no hasMany or hasOne named ${describeValue(name)}.`);
        part.assignNested(entriesIn(given, name, part.isList, options));
      },
    });
  }

  /**
   * Declares a kind of token. One stops working when it expires, or when what `stateOf` gives changes.
   *
   * @example this.generatesTokenFor("passwordReset", { expiresIn: "15m" }, (user) => user.passwordDigest);
   */
  static generatesTokenFor<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    purpose: string,
    options: TokenOptions = {},
    stateOf?: (record: Instance) => unknown,
  ): void {
    defineToken(this, purpose, options, stateOf);
  }

  /** Runs around each save, in its transaction. It is given a function that saves, which it must await. */
  static aroundSave<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: (string | ((record: Instance, save: () => Promise<void>) => unknown))[]
  ): void {
    addCallbacks(this, ["aroundSave"], callbacks);
  }

  /** Runs before a record is validated. */
  static beforeValidation<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["beforeValidation"], callbacks);
  }

  /** Runs after a record is validated, valid or not, and before the transaction begins. */
  static afterValidation<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterValidation"], callbacks);
  }

  /** Runs before each save. Adding an error stops the save. */
  static beforeSave<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["beforeSave"], callbacks);
  }

  /** Runs before a record's first save. Adding an error stops the save. */
  static beforeCreate<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["beforeCreate"], callbacks);
  }

  /** Runs before each later save. Adding an error stops the save. */
  static beforeUpdate<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["beforeUpdate"], callbacks);
  }

  /** Runs after a record's first save, in its transaction. */
  static afterCreate<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterCreate"], callbacks);
  }

  /** Runs after each later save, in its transaction. */
  static afterUpdate<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterUpdate"], callbacks);
  }

  /** Runs after each save, in its transaction. */
  static afterSave<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterSave"], callbacks);
  }

  /** Runs before a record is destroyed. Adding an error stops that. */
  static beforeDestroy<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["beforeDestroy"], callbacks);
  }

  /** Runs after a record is destroyed, in its transaction. */
  static afterDestroy<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterDestroy"], callbacks);
  }

  /** Runs after a record is touched, in its transaction. */
  static afterTouch<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterTouch"], callbacks);
  }

  /** Runs once a record's first save has been committed. */
  static afterCreateCommit<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterCreateCommit"], callbacks);
  }

  /** Runs once a later save has been committed. */
  static afterUpdateCommit<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterUpdateCommit"], callbacks);
  }

  /** Runs once a record's deletion has been committed. */
  static afterDestroyCommit<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterDestroyCommit"], callbacks);
  }

  /** Runs once any save has been committed. */
  static afterSaveCommit<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterCreateCommit", "afterUpdateCommit"], callbacks);
  }

  /** Runs once any save or deletion has been committed. */
  static afterCommit<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterCreateCommit", "afterUpdateCommit", "afterDestroyCommit"], callbacks);
  }

  /** Runs when a write of the record has been undone. */
  static afterRollback<Instance extends StoredModel>(
    this: RecordClass<Instance>,
    ...callbacks: RecordCallback<Instance>[]
  ): void {
    addCallbacks(this, ["afterRollback"], callbacks);
  }
}
