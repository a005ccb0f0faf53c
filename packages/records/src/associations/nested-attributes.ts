import { attributesOf, cast, hasBadInput, NestedAttributesError } from "@millrace/model";
import { describeValue, isPlainObject } from "@millrace/support";
import { Refusal } from "../storing/errors.js";
import { nameOfPart, partsOf, tellParts } from "../storing/parts.js";
import { changesOf, type Part, type StoredModel, sourceFor, stateOf, unlessBusy, whileBusy } from "../storing/state.js";
import type { Row } from "../tables/source.js";

/** The settings of `acceptsNestedAttributesFor`. */
export interface NestedAttributesOptions {
  /** Lets an entry with `_destroy` remove its record. Without it, `_destroy` has no effect. */
  readonly allowDestroy?: boolean;
  /** How many entries one form may send. Default: 1,000. */
  readonly limit?: number;
  /** Skips a new entry whose fields are all blank, or for which the function is true. */
  readonly rejectIf?: "allBlank" | ((fields: Readonly<Record<string, unknown>>) => boolean);
}

/** One record's fields, as a form sent them. */
export interface Entry {
  readonly id: string | undefined;
  readonly values: Row;
  readonly isDestroyed: boolean;
}

/** An association that takes `<name>_attributes`. */
export interface TakesNested extends Part {
  readonly isList: boolean;
  assignNested(entries: Entry[]): void;
}

const isBlank = (value: unknown): boolean =>
  isPlainObject(value) ? Object.values(value).every(isBlank) : String(value ?? "").trim() === "";

export function entriesIn(given: unknown, name: string, isList: boolean, options: NestedAttributesOptions): Entry[] {
  const { allowDestroy = false, limit = 1000, rejectIf } = options;
  const list = isList
    ? isPlainObject(given) && !("id" in given)
      ? Object.values(given)
      : [given ?? []].flat()
    : [given];
  if (list.length > limit) throw new NestedAttributesError(`${name}_attributes may have ${limit} entries at most.`);
  return list.flatMap((fields) => {
    if (!isPlainObject(fields))
      throw new NestedAttributesError(`${name}_attributes must hold fields, not ${describeValue(fields)}.`);
    const { id, _destroy, ...values } = fields;
    const isDestroyed = allowDestroy && cast("boolean", _destroy) === true;
    if (!isBlank(id) || isPlainObject(id)) return { id: typeof id === "object" ? "" : String(id), values, isDestroyed };
    const isRejected = rejectIf === "allBlank" ? isBlank(values) : rejectIf?.(values);
    return isDestroyed || isRejected ? [] : { id: undefined, values, isDestroyed };
  });
}

export const foreignIdError = (id: string | undefined, name: string | undefined): NestedAttributesError =>
  new NestedAttributesError(`There is no record with the id ${describeValue(id)} among these ${name ?? "records"}.`);

/** The records that are validated and saved with their owner. Their errors become its own, as `comments.body`. */
export class Dependents {
  readonly records: Set<StoredModel> = new Set();
  readonly #owner: StoredModel;
  readonly #part: Part;

  constructor(owner: StoredModel, part: Part) {
    this.#owner = owner;
    this.#part = part;
  }

  get name(): string | undefined {
    return nameOfPart(this.#owner, this.#part);
  }

  async validate(): Promise<void> {
    for (const record of this.records) {
      if (record.isMarkedForDestruction || stateOf(record).isBusy) continue;
      // What a form sent may have left the value as it was, and still be an error.
      if ((needsWrite(record) || hasBadInput(record)) && !(await record.isValid())) this.#takeErrors(record);
    }
  }

  async tell(step: "prepare" | "abandon"): Promise<void> {
    for (const record of this.records) await unlessBusy(record, () => whileBusy(record, () => tellParts(record, step)));
  }

  /** Runs `work` for one record. If that is refused, so is the owner's save. */
  async onBehalf(record: StoredModel, work: () => Promise<unknown>): Promise<void> {
    try {
      await unlessBusy(record, work);
    } catch (error) {
      if (error instanceof Refusal) this.#takeErrors(record);
      throw error;
    }
  }

  #takeErrors(record: StoredModel): void {
    const { errors } = this.#owner;
    const name = this.name ?? record.constructor.name;
    for (const { attribute, type, options } of record.errors) {
      const path = attribute === "base" ? "base" : `${name}.${attribute}`;
      if (!errors.has(path, type)) errors.add(path, type, options);
    }
  }
}

/** Whether saving the record might write anything. A change to an attribute that is no column cannot be seen. */
export function needsWrite(record: StoredModel): boolean {
  if (!record.persisted || attributesOf(record.constructor).size > sourceFor(record).info.names.length) return true;
  return Object.keys(changesOf(record)).length > 0 || partsOf(record).some((part) => part.hasPending);
}
