import { ArgumentError, describeValue } from "@millrace/support";
import type { SQL } from "drizzle-orm";
import { readBatches } from "../queries/batches.js";
import { LONGEST_LIST, NO_ROW, soughtValue, toCondition } from "../queries/conditions.js";
import { isWindowed, loadRecords, type Ownership, type Plan, planFor } from "../queries/plan.js";
import { RecordInvalidError, Refusal } from "../storing/errors.js";
import { assertSaved, remove, saveWith, touch } from "../storing/persistence.js";
import { fieldsOf, type RecordClass, type StoredModel, sourceFor, stateOf } from "../storing/state.js";
import { sourceOf } from "../tables/source.js";
import { checkOptions, textOf } from "./keys.js";
import { Dependents, type Entry, foreignIdError, type TakesNested } from "./nested-attributes.js";
import { HAS_MANY, HAS_ONE, type HasManyOptions } from "./options.js";
import { Reader } from "./reading.js";
import { directTie, joinedTie, type Tie } from "./ties.js";

/** The records of a `hasMany` or a `hasOne`, and the changes to them that wait for the owner's save. */
export class Children implements TakesNested, Ownership {
  readonly isList: boolean;
  readonly plan: Plan;
  readonly #owner: StoredModel;
  readonly #options: HasManyOptions;
  readonly #tie: Tie;
  readonly #reader: Reader;
  readonly #pending: Dependents;
  /** Entries that name a record by its id, until the records have been read. */
  #entries: Entry[] = [];
  /** The ids or records that are to be the only ones. */
  #chosen: unknown[] | undefined;
  #lacksChosen = false;
  #applying: Promise<void> = Promise.resolve();

  constructor(owner: StoredModel, target: RecordClass, options: HasManyOptions, signature: string, isList: boolean) {
    checkOptions(options, isList ? HAS_MANY : HAS_ONE, isList ? "hasMany" : "hasOne");
    this.isList = isList;
    this.plan = { ...planFor(target), ownership: this };
    this.#owner = owner;
    this.#options = options;
    this.#tie = "through" in options ? joinedTie(owner, target, options) : directTie(owner, target, options.foreignKey);
    this.#reader = new Reader(owner, this.#tie, signature);
    this.#pending = new Dependents(owner, this);
  }

  /** Whether the records are tied through a join table, and so may be others' as well. */
  get isShared(): boolean {
    return this.#options.through !== undefined;
  }

  get hasSiblings(): boolean {
    return (stateOf(this.#owner).batch?.records.length ?? 0) > 1 || this.hasPending;
  }

  condition(): SQL {
    const key = fieldsOf(this.#owner)[this.#tie.ownerKey];
    return this.#owner.persisted && key !== null ? this.#tie.condition(key) : NO_ROW;
  }

  load(plan: Plan): Promise<StoredModel[]> | undefined {
    if (isWindowed(plan) && !this.hasSiblings) return undefined;
    if (!isWindowed(plan) && plan.conditions.length === 0 && this.hasPending) return this.#withPending(plan);
    return this.#owner.persisted ? this.#reader.load(plan) : Promise.resolve([]);
  }

  count(plan: Plan): Promise<number> | undefined {
    return this.#owner.persisted ? this.#reader.count(plan) : Promise.resolve(0);
  }

  adopt(record: StoredModel): void {
    this.#tie.claim(record);
    this.#pending.records.add(record);
  }

  async add(record: StoredModel): Promise<boolean> {
    assertSaved(this.#owner, "Adding to an association");
    this.#tie.claim(this.#checked(record));
    return saveWith(record, true, () => this.#tie.tie(record));
  }

  /** Runs inside the caller's transaction. A record that is not the owner's is left alone. */
  async remove(records: readonly StoredModel[]): Promise<void> {
    const own = new Set((await this.#stored()).map((record) => this.#idOf(record)));
    for (const record of records) {
      this.#pending.records.delete(this.#checked(record));
      if (!own.has(this.#idOf(record))) continue;
      await this.#untie(record).catch((error: unknown) => {
        throw error instanceof Refusal ? new RecordInvalidError(record) : error;
      });
    }
  }

  /** Takes records or ids. The association will hold exactly these. */
  assign(value: unknown): void {
    const given = [value ?? []].flat().filter((each) => each !== "" && each !== null);
    this.#pending.records.clear();
    this.#chosen = given.map((each) =>
      each instanceof this.plan.recordClass ? each : typeof each === "object" ? "" : each,
    );
    this.#lacksChosen = false;
    for (const each of this.#chosen) if (typeof each === "object") this.adopt(each as StoredModel);
  }

  assignNested(entries: Entry[]): void {
    for (const entry of entries) {
      if (entry.id !== undefined) this.#entries.push(entry);
      else if (this.isList) this.adopt(new this.plan.recordClass().assign(entry.values));
      else this.assign(new this.plan.recordClass().assign(entry.values));
    }
  }

  reset(): void {
    this.#pending.records.clear();
    this.#entries = [];
    this.#chosen = undefined;
    this.#lacksChosen = false;
  }

  async validate(): Promise<void> {
    if (!this.hasPending) return;
    await this.#apply();
    if (this.#lacksChosen) this.#owner.errors.add(this.#pending.name ?? "base", "invalid");
    await this.#pending.validate();
  }

  prepare(): Promise<void> {
    return this.#pending.tell("prepare");
  }

  abandon(): Promise<void> {
    return this.#pending.tell("abandon");
  }

  async afterWrite(): Promise<void> {
    if (!this.hasPending) return;
    await this.#apply();
    const records = [...this.#pending.records];
    const chosen = this.#chosen;
    const kept = new Set(records.map((record) => this.#idOf(record)));
    const stored = chosen ? await this.#stored() : [];
    const dropped = stored.filter((record) => !kept.has(this.#idOf(record)));
    const isChanged = dropped.length > 0 || stored.length - dropped.length < records.length;
    for (const record of dropped) await this.#pending.onBehalf(record, () => this.#untie(record));
    for (const record of records) {
      if (record.isMarkedForDestruction && record.persisted)
        await this.#pending.onBehalf(record, () => this.#tie.untie(record, true));
    }
    for (const record of records) {
      if (!record.isMarkedForDestruction && !stateOf(record).isDestroyed)
        await this.#pending.onBehalf(record, () => this.#tie.tie(record));
    }
    // A join table's rows have no record to touch the owner, whose fragments show them.
    if (chosen && isChanged && this.#options.through && !("updatedAt" in stateOf(this.#owner).savedChanges!))
      await touch(this.#owner);
    this.#pending.records.clear();
    this.#chosen = undefined;
    sourceFor(this.#owner).connection.current!.afterRollback(() => {
      for (const record of records) this.#pending.records.add(record);
      this.#chosen = chosen;
    });
  }

  async beforeDelete(): Promise<void> {
    const { dependent, through } = this.#options;
    if (dependent === undefined) return;
    if (dependent === "restrict") {
      if ((await loadRecords({ ...this.plan, limit: 1 })).length === 0) return;
      this.#owner.errors.add("base", "restrictDependentDestroy");
      throw new Refusal("The record has dependents.");
    }
    if (dependent !== "destroy" || through) return this.#tie.untieAll(dependent === "deleteAll");
    for await (const records of readBatches(this.plan, 1000)) {
      for (const record of records) {
        this.#tie.loaded(record);
        await this.#pending.onBehalf(record, () => remove(record));
      }
    }
  }

  get hasPending(): boolean {
    return this.#pending.records.size > 0 || this.#entries.length > 0 || this.#chosen !== undefined;
  }

  #idOf(record: StoredModel): string | undefined {
    return record.persisted
      ? sourceFor(record)
          .info.primaryKey.map((name) => textOf(fieldsOf(record)[name]))
          .join("-")
      : undefined;
  }

  #checked(record: unknown): StoredModel {
    if (record instanceof this.plan.recordClass) return record;
    throw new ArgumentError(`Expected a ${this.plan.recordClass.name}, not ${describeValue(record)}.`);
  }

  #stored(): Promise<StoredModel[]> {
    return loadRecords({ ...planFor(this.plan.recordClass), conditions: [this.condition()] });
  }

  #untie(record: StoredModel): Promise<void> {
    return this.#tie.untie(record, this.#options.dependent === "destroy" || this.#options.dependent === "deleteAll");
  }

  /** What a form that is shown again must hold: the stored records, with the changes that could not be saved. */
  async #withPending(plan: Plan): Promise<StoredModel[]> {
    await this.#apply();
    const pending = [...this.#pending.records];
    const byId = new Map(pending.map((record) => [this.#idOf(record), record]));
    const stored = this.#chosen || !this.#owner.persisted ? [] : await this.#reader.load(plan);
    return [...new Set([...stored.map((record) => byId.get(this.#idOf(record)) ?? record), ...pending])];
  }

  #apply(): Promise<void> {
    const apply = (): Promise<void> => this.#applyChosen().then(() => this.#applyEntries());
    this.#applying = this.#applying.then(apply, apply);
    return this.#applying;
  }

  async #applyChosen(): Promise<void> {
    const ids = this.#chosen?.filter((each) => typeof each !== "object") ?? [];
    if (ids.length === 0) return;
    const { info } = sourceOf(this.plan.recordClass);
    const name = info.primaryKey[0]!;
    const sought = new Set(ids.slice(0, LONGEST_LIST + 1).map((id) => soughtValue(info, name, id)));
    const found = await loadRecords({
      ...planFor(this.plan.recordClass),
      conditions: [toCondition(info, { [name]: [...sought] })],
    });
    this.#lacksChosen = found.length < sought.size;
    this.#chosen = [];
    for (const record of found) this.adopt(record);
  }

  /** Only the owner's own records can be changed, whatever id a visitor sends. */
  async #applyEntries(): Promise<void> {
    if (this.#entries.length === 0) return;
    const known = [...(await this.#stored()), ...this.#pending.records];
    const byId = new Map(known.map((record) => [this.#idOf(record), record]));
    const foreign = this.#entries.find(({ id }) => !byId.has(id));
    if (foreign) throw foreignIdError(foreign.id, this.#pending.name);
    for (const { id, values, isDestroyed } of this.#entries.splice(0)) {
      const record = byId.get(id)!.assign(values);
      if (isDestroyed) record.markForDestruction();
      this.adopt(record);
    }
  }
}
