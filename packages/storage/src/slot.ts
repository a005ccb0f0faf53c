import { fieldsOf, type Part, readRow, type StoredModel, save, sourceFor, stateOf, touch } from "@millrace/records";
import { ArgumentError, describeValue } from "@millrace/support";
import { decodeFiles, encodeFiles, type FileData } from "./files/format.js";
import { IncomingFile, isAttachable } from "./files/incoming.js";
import { type AttachmentsOptions, Limits } from "./files/limits.js";
import { type Depot, depotFor } from "./service.js";

/** What has been assigned since the last save. */
interface Pending {
  readonly files: readonly IncomingFile[];
  readonly replaces: boolean;
  readonly isInvalid: boolean;
}

const NOTHING: Pending = { files: [], replaces: false, isInvalid: false };

/**
 * The files under one name on one record. New files are stored before the transaction and deleted unless it commits;
 * old ones are deleted once it has. So no row ever names a file that is missing.
 */
export class Slot implements Part {
  readonly ownColumns: readonly string[];
  readonly name: string;
  readonly #record: StoredModel;
  readonly #column: string;
  readonly #isList: boolean;
  readonly #limits: Limits;
  #pending = NOTHING;
  /** Stored, and not yet in a transaction. */
  readonly #uploaded = new Map<IncomingFile, FileData>();

  constructor(record: StoredModel, name: string, options: AttachmentsOptions, isList: boolean) {
    const { info } = sourceFor(record);
    this.name = name;
    this.#record = record;
    this.#column = `${name}Data`;
    this.ownColumns = [this.#column];
    this.#isList = isList;
    this.#limits = new Limits(options, isList);
    if (info.attributes.get(this.#column)?.type !== "string") {
      throw new ArgumentError(
        `The attachment "${name}" needs a text column ${this.#column} in the table ${info.name}.`,
      );
    }
  }

  get depot(): Depot {
    return depotFor(this.#record);
  }

  /** The saved files. */
  get files(): FileData[] {
    return this.#filesIn(stateOf(this.#record).row);
  }

  get hasPending(): boolean {
    return this.#pending !== NOTHING;
  }

  reset(): void {
    this.#pending = NOTHING;
  }

  /** An empty field changes nothing, so that a form which is sent without a new file keeps the old. */
  assign(value: unknown): void {
    const given = value === null ? [] : [value].flat().filter((each) => each !== "");
    if (value !== null && given.length === 0) return;
    const files = given.filter(isAttachable).map((each) => new IncomingFile(each));
    const isInvalid = files.length < given.length || (!this.#isList && files.length > 1);
    const before = this.#isList && value !== null ? this.#pending : { files: [], replaces: true };
    this.#pending = isInvalid
      ? { ...NOTHING, isInvalid }
      : { files: [...before.files, ...files], replaces: before.replaces, isInvalid };
  }

  async attach(files: readonly unknown[]): Promise<boolean> {
    const before = this.#pending;
    this.assign(files.map((file) => file ?? false));
    if (!this.#record.persisted || (await save(this.#record, true))) return true;
    this.#pending = before;
    return false;
  }

  /** Removes one file, or all. No other change to the record is saved. */
  async purge(key?: string): Promise<void> {
    if (key === undefined) this.#pending = NOTHING;
    if (!this.#record.persisted) return;
    await sourceFor(this.#record).connection.transaction(async () => {
      const current = await this.#lockedFiles();
      const kept = current.filter((file) => key !== undefined && file.key !== key);
      await touch(this.#record, { [this.#column]: encodeFiles(kept) });
      this.#discardAfterCommit(current.filter((file) => !kept.includes(file)));
    });
  }

  async validate(): Promise<void> {
    const { files, replaces, isInvalid } = this.#pending;
    if (isInvalid) this.#record.errors.add(this.name, "invalid");
    else
      await this.#limits.check(
        this.#record.errors,
        this.name,
        files,
        files.length + (replaces ? 0 : this.files.length),
      );
  }

  async prepare(): Promise<void> {
    for (const file of this.#pending.files) {
      if (!this.#uploaded.has(file)) this.#uploaded.set(file, await file.upload(this.depot.store));
    }
  }

  async abandon(): Promise<void> {
    const files = [...this.#uploaded.values()];
    this.#uploaded.clear();
    if (files.length > 0) await this.depot.discard(files);
  }

  async beforeWrite(): Promise<void> {
    const state = stateOf(this.#record);
    const fields = fieldsOf(this.#record);
    const stored = state.row?.[this.#column] ?? null;
    // Otherwise a form that permits too much could claim another record's file, and then delete it.
    if (fields[this.#column] !== stored) {
      throw new ArgumentError(
        `${this.#column} cannot be set to ${describeValue(fields[this.#column])}. Assign a file to ${this.name}.`,
      );
    }
    const pending = this.#pending;
    if (pending.files.length === 0 && !pending.replaces) return;
    const added: FileData[] = [];
    sourceFor(this.#record).connection.current!.afterRollback(() => {
      this.#pending = pending;
      fields[this.#column] = stored;
      return this.depot.discard(added);
    });
    for (const file of pending.files) {
      added.push(this.#uploaded.get(file) ?? (await file.upload(this.depot.store)));
      this.#uploaded.delete(file);
    }
    this.#pending = NOTHING;
    const current = state.row ? await this.#lockedFiles() : [];
    if (state.row) state.row = { ...state.row, [this.#column]: encodeFiles(current) };
    fields[this.#column] = encodeFiles([...(pending.replaces ? [] : current), ...added]);
    if (pending.replaces) this.#discardAfterCommit(current);
  }

  async afterDelete(): Promise<void> {
    this.#discardAfterCommit(this.files);
  }

  /** Another request may have attached a file since this record was loaded. */
  async #lockedFiles(): Promise<FileData[]> {
    return this.#filesIn(await readRow(this.#record, true));
  }

  #filesIn(row: Record<string, unknown> | undefined): FileData[] {
    return decodeFiles(row?.[this.#column], `The column ${this.#column} of ${sourceFor(this.#record).info.name}`);
  }

  #discardAfterCommit(files: readonly FileData[]): void {
    if (files.length === 0) return;
    const { depot } = this;
    sourceFor(this.#record).connection.current!.afterCommit(() => depot.discard(files));
  }
}
