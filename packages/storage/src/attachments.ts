import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { appAddressOf } from "@millrace/app";
import { NotFoundError, type Response, SEND, type Sendable, type SendableOptions } from "@millrace/http";
import { partOf, type StoredModel } from "@millrace/records";
import { describeValue, MillraceError } from "@millrace/support";
import { LOCATION, type Locatable } from "@millrace/view";
import type { FileData } from "./files/format.js";
import type { Attachable } from "./files/incoming.js";
import type { AttachmentOptions, AttachmentsOptions } from "./files/limits.js";
import { checkedDisposition, isPicture, serveFile } from "./files/serving.js";
import type { FileUrlOptions } from "./service.js";
import { Slot } from "./slot.js";

/** A saved file. `imageTag`, `linkTo` and their kin take it in the place of a URL, and `sendFile` in that of a path. */
export class AttachedFile implements Locatable, Sendable {
  readonly #slot: Slot;
  readonly #read: () => FileData | undefined;

  /** @internal */
  constructor(slot: Slot, read: () => FileData | undefined) {
    this.#slot = slot;
    this.#read = read;
  }

  /** Its name in the store, which is random. It also tells one of a record's files from the others. */
  get key(): string {
    return this.#data.key;
  }

  /** The name that it came with, without folders. */
  get filename(): string {
    return this.#data.filename;
  }

  /** Its media type, as found from its content. */
  get contentType(): string {
    return this.#data.contentType;
  }

  /** Its length. */
  get byteSize(): number {
    return this.#data.byteSize;
  }

  /** Whether it is a picture that `imageTag` can show. SVG is not. */
  get isImage(): boolean {
    return isPicture(this.#read()?.contentType ?? "");
  }

  /** Its signed path, below the prefix at which the app is mounted. Anyone who has it can read the file. */
  path(options: FileUrlOptions = {}): string {
    const { depot } = this.#slot;
    const { basePath = "" } = depot.host.currentRequest()?.request ?? appAddressOf(depot.host) ?? {};
    return basePath + depot.pathTo(this.#data, options);
  }

  /** Its full signed URL, at `APP_URL`. */
  url(options: FileUrlOptions = {}): string {
    const { depot } = this.#slot;
    const address = appAddressOf(depot.host);
    if (!address) throw new MillraceError("A file's full URL needs the app's address. Set APP_URL, or use path().");
    return `${address.protocol}://${address.host}${address.basePath}${depot.pathTo(this.#data, options)}`;
  }

  /** Its content as a stream. */
  async open(): Promise<Readable> {
    const content = await this.#slot.depot.store.read(this.key);
    if (!content) throw new NotFoundError(`The file ${this.key} is not in the store.`);
    return content;
  }

  /** All its content, in memory. */
  async download(): Promise<Buffer> {
    return buffer(await this.open());
  }

  /** Removes it from its record now, and from the store after the commit. */
  purge(): Promise<void> {
    return this.#slot.purge(this.key);
  }

  /** Its name, type, size and path, or `null` when nothing is attached. */
  toJSON(): { filename: string; contentType: string; byteSize: number; path: string } | null {
    const data = this.#read();
    return data
      ? { filename: data.filename, contentType: data.contentType, byteSize: data.byteSize, path: this.path() }
      : null;
  }

  /** Where the helpers find it. */
  [LOCATION](): string {
    return this.#slot.depot.pathTo(this.#data, {});
  }

  /** How `sendFile` sends it. */
  [SEND](options: SendableOptions): (response: Response) => Promise<void> {
    const data = this.#read();
    if (!data) throw new NotFoundError(`No ${this.#slot.name} is attached.`);
    const file = { ...data, filename: options.filename ?? data.filename };
    const delivery = { disposition: checkedDisposition(options.disposition), mustRevalidate: true };
    return async (response) => {
      if (await serveFile(response, this.#slot.depot.store, file, delivery)) return;
      throw new NotFoundError(`The file ${file.key} is not in the store.`);
    };
  }

  get #data(): FileData {
    const data = this.#read();
    if (!data) throw new MillraceError(`No ${this.#slot.name} is attached. Ask ${this.#slot.name}.isAttached first.`);
    return data;
  }
}

/** What `hasOneAttached` gives. The members that describe the file throw while there is none. */
export class OneAttached extends AttachedFile {
  readonly #slot: Slot;

  /** @internal */
  constructor(slot: Slot) {
    super(slot, () => slot.files[0]);
    this.#slot = slot;
  }

  /** Whether a file has been saved. One that is only assigned does not count. */
  get isAttached(): boolean {
    return this.#slot.files.length > 0;
  }

  /** Replaces the file and saves the record, giving `false` if that is not valid. A new record waits for its save. */
  attach(file: Attachable): Promise<boolean> {
    return this.#slot.attach([file]);
  }

  /** Removes the file, if there is one. */
  override purge(): Promise<void> {
    return this.#slot.purge();
  }
}

/** What `hasManyAttached` gives: the saved files, in the order in which they were attached. */
export class ManyAttached implements Iterable<AttachedFile> {
  readonly #slot: Slot;

  /** @internal */
  constructor(slot: Slot) {
    this.#slot = slot;
  }

  /** Whether any file has been saved. */
  get isAttached(): boolean {
    return this.length > 0;
  }

  /** How many files have been saved. */
  get length(): number {
    return this.#slot.files.length;
  }

  /** The files as an array. */
  get files(): AttachedFile[] {
    return this.#slot.files.map((data) => new AttachedFile(this.#slot, () => data));
  }

  /** The file with this `key`, which may come straight from `params`. Anything else is a 404. */
  find(key: unknown): AttachedFile {
    const found = this.files.find((file) => file.key === key);
    if (found) return found;
    throw new NotFoundError(`None of the ${this.#slot.name} has the key ${describeValue(key)}.`);
  }

  /** Adds files and saves the record, giving `false` if that is not valid. A new record waits for its save. */
  attach(...files: Attachable[]): Promise<boolean> {
    return this.#slot.attach(files);
  }

  /** Removes every file. */
  purge(): Promise<void> {
    return this.#slot.purge();
  }

  /** The files, for JSON. */
  toJSON(): AttachedFile[] {
    return this.files;
  }

  /** The files, for `for … of`. */
  [Symbol.iterator](): Iterator<AttachedFile> {
    return this.files.values();
  }
}

/** A record with the text column in which the attachment of this name is described. */
type Holder<Name extends string> = StoredModel & { readonly [Column in `${Name}Data`]: string | null };

const slotOf = (holder: StoredModel, name: string, options: AttachmentsOptions, isList: boolean): Slot =>
  partOf(holder, `attached ${name}`, (record) => new Slot(record, name, options, isList));

/**
 * One file on a record, whose table has a text column `<name>Data`. `create` and `update` then take a file under `name`.
 *
 * @example get photo() { return hasOneAttached(this, "photo", { maxSize: "5MB", contentTypes: ["image/*"] }); }
 */
export function hasOneAttached<Name extends string>(
  record: Holder<NoInfer<Name>>,
  name: Name,
  options: AttachmentOptions = {},
): OneAttached {
  return new OneAttached(slotOf(record, name, options, false));
}

/** Many files on a record, as `hasOneAttached` declares one. Assigning files adds them. */
export function hasManyAttached<Name extends string>(
  record: Holder<NoInfer<Name>>,
  name: Name,
  options: AttachmentsOptions = {},
): ManyAttached {
  return new ManyAttached(slotOf(record, name, options, true));
}
