import { inspect } from "node:util";
import { attributesOf, pluralize } from "@millrace/model";
import { assertKnownOptions, isPlainObject } from "@millrace/support";
import { BelongsTo, type BelongsToOptions } from "./associations/belongs-to.js";
import { Children } from "./associations/children.js";
import { Collection, type CollectionOf } from "./associations/collection.js";
import { signatureOf } from "./associations/keys.js";
import type { HasManyOptions, HasOneOptions } from "./associations/options.js";
import type { KeyFor, ParentOf } from "./associations/parent-type.js";
import { RecordFinders } from "./finders.js";
import { loadRecords } from "./queries/plan.js";
import { queryWithScopes } from "./queries/scopes.js";
import { runCallbacks } from "./storing/callbacks.js";
import { deletedError, RecordInvalidError } from "./storing/errors.js";
import { accessorsOf, partNamed, partOf, partsOf, tellParts } from "./storing/parts.js";
import { assertSaved, destroy, reload, save, timesFor, touch } from "./storing/persistence.js";
import {
  changesOf,
  fieldsOf,
  type RecordClass,
  type StoredModel,
  sourceFor,
  stateOf,
  whileBusy,
} from "./storing/state.js";
import { checkConstraints } from "./storing/validation.js";
import type { Values } from "./storing/values.js";
import { generateToken } from "./tokens.js";

/** The old and the new value of each column that changed. */
export type Changes<Columns> = { readonly [Name in keyof Columns]?: readonly [Columns[Name] | null, Columns[Name]] };

/** Which columns `toJSON` gives. */
export interface JsonOptions<Columns> {
  /** These alone. */
  readonly only?: readonly (keyof Columns)[];
  /** All but these. */
  readonly except?: readonly (keyof Columns)[];
}

/** The settings of `save`. */
export interface SaveOptions {
  /** `false` skips validation. The table's constraints still hold. */
  readonly validate?: boolean;
}

const SAVE_OPTIONS: ReadonlySet<string> = new Set(["validate"]);
const JSON_OPTIONS: ReadonlySet<string> = new Set(["only", "except"]);

/** JSON has no bigint, and a number would lose digits. */
const jsonOf = (value: unknown): unknown => (typeof value === "bigint" ? `${value}` : value);

/** Assigns to a setter or a part, and tells whether the record has one of that name. */
function assignMember(record: StoredModel, name: string, value: unknown): boolean {
  const setter = new Map(accessorsOf(Object.getPrototypeOf(record))).get(name)?.set;
  const part =
    partNamed(record, name) ?? (name.endsWith("Ids") ? partNamed(record, pluralize(name.slice(0, -3))) : undefined);
  if (value !== undefined && setter) setter.call(record, value);
  else if (value !== undefined) part?.assign?.(value);
  return Boolean(setter ?? part?.assign);
}

function childrenOf(
  owner: StoredModel,
  kind: "hasMany" | "hasOne",
  target: RecordClass,
  options: HasManyOptions,
): Children {
  const signature = signatureOf(kind, target, options);
  return partOf(owner, signature, (record) => new Children(record, target, options, signature, kind === "hasMany"));
}

/** What every record can do. Get a class to extend from `recordOf(table)`. */
export class BaseRecord<Columns = unknown> extends RecordFinders<Columns> {
  /** Whether it has been saved, and not destroyed. */
  override get persisted(): boolean {
    const { row, isDestroyed } = stateOf(this);
    return row !== undefined && !isDestroyed;
  }

  /** What the next save will write. */
  get changes(): Changes<Columns> {
    return changesOf(this) as Changes<Columns>;
  }

  /** What the last save wrote. */
  get savedChanges(): Changes<Columns> {
    return (stateOf(this).savedChanges ?? {}) as Changes<Columns>;
  }

  /** Casts each value to its column's type. It also takes associations, attachments and the class's own setters. */
  override assign(values: object): this {
    if (!isPlainObject(values)) return super.assign(values);
    const declared = attributesOf(this.constructor);
    const entries = Object.entries(values);
    super.assign(Object.fromEntries(entries.filter(([name]) => declared.has(name))));
    const rest = entries.filter(([name, value]) => !declared.has(name) && !assignMember(this, name, value));
    return super.assign(Object.fromEntries(rest));
  }

  /** Fills `errors` afresh: as a `Model` does, and then from the table's constraints and the records saved with it. */
  override isValid(): Promise<boolean> {
    return whileBusy(this, async () => {
      await runCallbacks(this, "beforeValidation");
      await super.isValid();
      await checkConstraints(this);
      await tellParts(this, "validate");
      await runCallbacks(this, "afterValidation");
      return this.errors.isEmpty;
    });
  }

  /** Writes what has changed, in a transaction. It gives `false`, and fills `errors`, if the record is not valid. */
  async save(options: SaveOptions = {}): Promise<boolean> {
    assertKnownOptions(options, SAVE_OPTIONS, "save");
    return save(this, options.validate !== false);
  }

  /** As `save`, but a record that is not valid is a `RecordInvalidError`, which undoes a transaction. */
  async saveOrThrow(options?: SaveOptions): Promise<void> {
    if (!(await this.save(options))) throw new RecordInvalidError(this);
  }

  /** Assigns the values and saves. */
  async update<Given extends object>(values: Values<Columns, keyof this, Given>): Promise<boolean> {
    return this.assign(values).save();
  }

  /** Assigns the values and calls `saveOrThrow`. */
  async updateOrThrow<Given extends object>(values: Values<Columns, keyof this, Given>): Promise<void> {
    return this.assign(values).saveOrThrow();
  }

  /** Deletes the record and what depends on it. It gives `false`, and fills `errors`, if something stops that. */
  destroy(): Promise<boolean> {
    return destroy(this);
  }

  /** Reads the row again, and forgets unsaved changes and loaded associations. */
  async reload(): Promise<this> {
    await reload(this, false);
    return this;
  }

  /** Sets `updatedAt` and these columns to now, without validation, and touches the parents that ask for it. */
  async touch(...names: (keyof Columns & string)[]): Promise<void> {
    assertSaved(this, "touch");
    if (!(await sourceFor(this).connection.transaction(() => touch(this, timesFor(this, names)))))
      throw deletedError(this);
  }

  /** Reloads the record and runs `work` in a transaction, during which nobody else can change it. */
  withLock<Result>(work: () => Result | PromiseLike<Result>): Promise<Result> {
    return sourceFor(this).connection.transaction(() => reload(this, true).then(() => work()));
  }

  /** A token for a purpose that `generatesTokenFor` declared. It is safe in a URL. */
  generateTokenFor(purpose: string): string {
    return generateToken(this, purpose);
  }

  /** The columns, without the class's `hiddenAttributes`. */
  override toJSON(options?: JsonOptions<Columns> | string): Record<string, unknown> {
    // JSON.stringify passes the record's key.
    const chosen = typeof options === "object" ? options : {};
    assertKnownOptions(chosen, JSON_OPTIONS, "toJSON");
    const { info } = sourceFor(this);
    const { only = info.names, except = [] } = chosen as JsonOptions<Record<string, unknown>>;
    const { hiddenAttributes } = this.constructor as typeof BaseRecord;
    for (const name of [...only, ...except, ...hiddenAttributes])
      if (!attributesOf(this.constructor).has(name)) info.column(name);
    const left = [...except, ...hiddenAttributes, ...partsOf(this).flatMap((part) => part.ownColumns ?? [])];
    return Object.fromEntries(
      only.flatMap((name) => (left.includes(name) ? [] : [[name, jsonOf(fieldsOf(this)[name])]])),
    );
  }

  /** @internal */
  [inspect.custom](_depth: number, options: object): string {
    return `${this.constructor.name} ${inspect(BaseRecord.prototype.toJSON.call(this), options)}`;
  }

  /**
   * The record that this one's foreign key names. It loads for every record that came from the same query.
   *
   * @example get post() { return this.belongsTo(Post); }
   */
  protected belongsTo<
    Class extends RecordClass,
    const Options extends BelongsToOptions<Columns> = Record<never, never>,
  >(
    target: Class,
    options?: Options &
      BelongsToOptions<Columns> &
      Record<Exclude<keyof Options, keyof BelongsToOptions<Columns>>, never>,
  ): Promise<
    ParentOf<
      Class,
      Options extends { foreignKey: infer Name extends keyof Columns } ? Columns[Name] : KeyFor<Columns, Class>
    >
  > {
    const settings = (options ?? {}) as BelongsToOptions<never>;
    const signature = signatureOf("belongsTo", target, settings);
    return partOf(
      this,
      signature,
      (record) => new BelongsTo(record, target, settings, signature),
    ).load() as Promise<never>;
  }

  /**
   * The records whose foreign key names this one, or that a join table ties to it.
   *
   * @example get comments() { return this.hasMany(Comment, { dependent: "destroy" }); }
   */
  protected hasMany<Class extends RecordClass>(target: Class, options: HasManyOptions = {}): CollectionOf<Class> {
    return queryWithScopes(Collection, childrenOf(this, "hasMany", target, options).plan) as CollectionOf<Class>;
  }

  /** The one record whose foreign key names this one, if there is one. */
  protected hasOne<Class extends RecordClass>(
    target: Class,
    options: HasOneOptions = {},
  ): Promise<InstanceType<Class> | undefined> {
    return loadRecords(childrenOf(this, "hasOne", target, options).plan).then(
      ([first]) => first as InstanceType<Class> | undefined,
    );
  }
}
