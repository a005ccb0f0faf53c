import { randomBytes } from "node:crypto";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { MailMessage } from "../message.js";

const VERSION = 1;
const MOST_KEPT = 100;
const ID = /^\d{13}-[\da-f]{8}$/;

/** The mails that development did not send. They are files, because the app restarts at each change. */
export class Mailbox {
  readonly #folder: string;

  constructor(root: string) {
    this.#folder = join(root, "tmp", "mail");
  }

  /** Gives the mail's id, which begins with the time. */
  async add(message: MailMessage): Promise<string> {
    const id = `${Date.now()}-${randomBytes(4).toString("hex")}`;
    await mkdir(this.#folder, { recursive: true });
    await writeFile(join(this.#folder, id), serialize([VERSION, message]), { mode: 0o600 });
    for (const old of (await this.ids()).slice(MOST_KEPT)) await rm(join(this.#folder, old), { force: true });
    return id;
  }

  /** Newest first. */
  async ids(): Promise<string[]> {
    const names = await readdir(this.#folder).catch(() => []);
    return names
      .filter((name) => ID.test(name))
      .sort()
      .reverse();
  }

  async find(id: string): Promise<MailMessage | undefined> {
    try {
      const [version, message] = ID.test(id) ? deserialize(await readFile(join(this.#folder, id))) : [];
      return version === VERSION ? message : undefined;
    } catch {
      return undefined;
    }
  }
}
