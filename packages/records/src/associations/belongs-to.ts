import { ArgumentError, describeValue, isThenable } from "@millrace/support";
import { eq, inArray } from "drizzle-orm/sql";
import { touch, write } from "../storing/persistence.js";
import {
  adopt,
  fieldsOf,
  instantiate,
  type Part,
  type RecordClass,
  type StoredModel,
  sourceFor,
  stateOf,
} from "../storing/state.js";
import { sourceOf } from "../tables/source.js";
import { checkOptions, type Key, keyBetween, textOf } from "./keys.js";
import { Dependents } from "./nested-attributes.js";
import { inChunks, preload } from "./preloading.js";

/** The settings of `belongsTo`. */
export interface BelongsToOptions<Columns> {
  /** The column that holds the parent's id. It is needed only if the table has no such reference, or several. */
  readonly foreignKey?: keyof Columns & string;
  /** Touches the parent when this record is saved, touched or destroyed, so that its cached fragments expire. */
  readonly touch?: boolean;
}

/** Makes `parent` the one that `record` belongs to. */
export function setParent(record: StoredModel, key: Key, parent: StoredModel | null): void {
  const state = stateOf(record);
  record.assign({ [key.child]: parent ? fieldsOf(parent)[key.parent] : null });
  state.parents ??= new Map();
  if (parent) state.parents.set(key.child, parent);
  else state.parents.delete(key.child);
}

export class BelongsTo implements Part {
  readonly #record: StoredModel;
  readonly #target: RecordClass;
  readonly #signature: string;
  readonly #key: Key;
  readonly #touches: boolean;
  #newParents: Dependents | undefined;

  constructor(record: StoredModel, target: RecordClass, options: BelongsToOptions<never>, signature: string) {
    checkOptions(options, { foreignKey: undefined, touch: [true, false] }, "belongsTo");
    this.#record = record;
    this.#target = target;
    this.#signature = signature;
    this.#key = keyBetween(
      sourceFor(record).info,
      sourceOf(target).info,
      options.foreignKey as string | undefined,
      "foreignKey",
    );
    this.#touches = options.touch ?? false;
  }

  async load(): Promise<StoredModel | undefined> {
    const { db, info } = sourceOf(this.#target);
    const { child, parent } = this.#key;
    const answer = async (keys: unknown[]): Promise<Map<string, StoredModel>> => {
      const rows = await inChunks(keys, (some) =>
        db
          .select()
          .from(info.table)
          .where(inArray(info.column(parent), some)),
      );
      return new Map(instantiate(this.#target, rows).map((each) => [textOf(fieldsOf(each)[parent]), each]));
    };
    return (
      this.#known ?? preload(this.#record, { signature: this.#signature, keyName: child, mayBePersonal: false, answer })
    );
  }

  assign(parent: unknown): void {
    if (parent !== null && !(parent instanceof this.#target)) {
      const remedy = isThenable(parent) ? "Await it first." : `Assign an id to ${this.#key.child}.`;
      throw new ArgumentError(`Expected a ${this.#target.name} or null, not ${describeValue(parent)}. ${remedy}`);
    }
    setParent(this.#record, this.#key, parent);
  }

  get hasPending(): boolean {
    return this.#known?.persisted === false;
  }

  reset(): void {
    this.#newParents = undefined;
  }

  /** A parent that has not been saved is saved first. */
  async validate(): Promise<void> {
    const parent = this.#known;
    this.#newParents = parent && !parent.persisted ? new Dependents(this.#record, this) : undefined;
    this.#newParents?.records.add(parent!);
    await this.#newParents?.validate();
  }

  async prepare(): Promise<void> {
    await this.#newParents?.tell("prepare");
  }

  async abandon(): Promise<void> {
    await this.#newParents?.tell("abandon");
  }

  async beforeWrite(): Promise<void> {
    const parent = this.#known;
    if (parent && !parent.persisted) await new Dependents(this.#record, this).onBehalf(parent, () => write(parent));
    if (!parent || fieldsOf(this.#record)[this.#key.child] !== null) return;
    setParent(this.#record, this.#key, parent);
    sourceFor(this.#record).connection.current!.afterRollback(() => this.#record.assign({ [this.#key.child]: null }));
  }

  async afterWrite(): Promise<void> {
    const changes = stateOf(this.#record).savedChanges ?? {};
    if (Object.keys(changes).length === 0) return;
    await this.#touch((changes[this.#key.child] as unknown[] | undefined)?.[0]);
    await this.afterTouch();
  }

  afterTouch(): Promise<void> {
    return this.#touch(stateOf(this.#record).row![this.#key.child]);
  }

  afterDelete(): Promise<void> {
    return this.afterTouch();
  }

  /** The parent that was assigned, or through which the record was loaded, while the key still names it. */
  get #known(): StoredModel | undefined {
    const parent = stateOf(this.#record).parents?.get(this.#key.child);
    if (!(parent instanceof this.#target)) return undefined;
    const key = fieldsOf(this.#record)[this.#key.child];
    const isAwaited = key === null && !this.#record.persisted;
    return isAwaited || textOf(key) === textOf(fieldsOf(parent)[this.#key.parent]) ? parent : undefined;
  }

  /** Reads the parent afresh, since its next `updatedAt` must be later than the stored one. */
  async #touch(key: unknown): Promise<void> {
    if (!this.#touches || key === null || key === undefined) return;
    const { db, info } = sourceOf(this.#target);
    const known = textOf(key) === textOf(fieldsOf(this.#record)[this.#key.child]) ? this.#known : undefined;
    if (known && stateOf(known).isBeingDestroyed) return;
    const [row] = await db
      .select()
      .from(info.table)
      .where(eq(info.column(this.#key.parent), key));
    if (!row || isBeingTouched(this.#target, key)) return;
    if (known)
      adopt(
        known,
        row,
        info,
        info.names.filter((name) => /^updated(?:At|_at)$/.test(name)),
      );
    await whileTouching(this.#target, key, () => touch(known ?? instantiate(this.#target, [row])[0]!));
  }
}

/** The rows that each transaction is in the middle of touching. Records may belong to each other in a circle. */
const touching = new WeakMap<object, Set<string>>();

function touchingFor(target: RecordClass): Set<string> {
  const transaction = sourceOf(target).connection.current!;
  if (!touching.has(transaction)) touching.set(transaction, new Set());
  return touching.get(transaction)!;
}

const rowName = (target: RecordClass, key: unknown): string => `${sourceOf(target).info.name} ${textOf(key)}`;

const isBeingTouched = (target: RecordClass, key: unknown): boolean => touchingFor(target).has(rowName(target, key));

async function whileTouching(target: RecordClass, key: unknown, work: () => Promise<unknown>): Promise<void> {
  const rows = touchingFor(target).add(rowName(target, key));
  await work().finally(() => rows.delete(rowName(target, key)));
}
