import { hash } from "node:crypto";
import { readFile, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { EXPIRY_MEMORY, type Moment, now, toWallClock } from "../clock.js";
import { CacheStoreError } from "../errors.js";
import { ifPresent, readStamp, removeOlderThan, writeAtomically } from "../files.js";

const TWINS = [".gz", ".br"];
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } };

const digestOf = (data: string | Buffer): string => hash("sha256", data, "hex").slice(0, 32);

/**
 * One page's files. A hidden folder beside the pages holds the drafts, the times of expiries, and a mark for
 * each file that the cache wrote, by which it tells its own files from those that the app shipped.
 */
export class PageFile {
  readonly path: string;
  readonly #id: string;
  readonly #records: string;

  constructor(directory: string, name: string) {
    this.path = join(directory, name);
    this.#id = digestOf(name);
    this.#records = join(directory, ".millrace");
  }

  /** Gives `false` if the page was expired after `startedAt`. */
  async write(body: Buffer, hasTwins: boolean, startedAt: Moment): Promise<boolean> {
    if (await this.#wasExpiredSince(startedAt)) return false;
    const twins = hasTwins
      ? await Promise.all([promisify(gzip)(body, { level: 9 }), promisify(brotliCompress)(body, BROTLI)])
      : [];
    const oldMarks = await Promise.all(["", ...TWINS].map((suffix) => this.#ownMark(suffix)));
    for (const [index, suffix] of TWINS.entries()) await this.#replace(suffix, twins[index], oldMarks[index + 1]);
    await this.#replace("", body, oldMarks[0]);
    // Another process may have expired the page while it was being written.
    if (!(await this.#wasExpiredSince(startedAt))) return true;
    await this.#remove();
    return false;
  }

  async expire(at: Moment): Promise<void> {
    await this.#put(this.#stamp, String(toWallClock(at)));
    await this.#remove();
  }

  /** Removes what killed processes and old expiries left in this page's folder. */
  async tidy(): Promise<void> {
    for (const folder of ["drafts", "expired"]) {
      await removeOlderThan(join(this.#records, folder), Date.now() - EXPIRY_MEMORY);
    }
  }

  get #stamp(): string {
    return join(this.#records, "expired", this.#id);
  }

  #markFor(suffix: string, content: Buffer): string {
    return join(this.#records, "written", `${this.#id}${suffix}-${digestOf(content)}`);
  }

  #put(file: string, data: Buffer | string): Promise<void> {
    return writeAtomically(file, data, join(this.#records, "drafts"), data.length > 0);
  }

  async #wasExpiredSince(startedAt: Moment): Promise<boolean> {
    return now() - startedAt > EXPIRY_MEMORY || (await readStamp(this.#stamp)) >= toWallClock(startedAt);
  }

  /** The mark of the file that is there now, if there is a file. Throws if the file is the app's own. */
  async #ownMark(suffix: string, mayRetry = true): Promise<string | undefined> {
    const content = await ifPresent(readFile(this.path + suffix));
    if (content === undefined) return undefined;
    const mark = this.#markFor(suffix, content);
    if (await ifPresent(stat(mark))) return mark;
    // Another process may have replaced the file between the two looks.
    if (mayRetry) return this.#ownMark(suffix, false);
    throw new CacheStoreError(`${this.path + suffix} was not written by the page cache, so it was left as it is`);
  }

  async #replace(suffix: string, content: Buffer | undefined, oldMark: string | undefined): Promise<void> {
    const mark = content && this.#markFor(suffix, content);
    if (content && mark) {
      await this.#put(mark, "");
      await this.#put(this.path + suffix, content);
    } else if (oldMark) await rm(this.path + suffix, { force: true });
    if (oldMark && oldMark !== mark) await rm(oldMark, { force: true });
  }

  async #remove(): Promise<void> {
    for (const suffix of ["", ...TWINS]) await this.#replace(suffix, undefined, await this.#ownMark(suffix));
  }
}
