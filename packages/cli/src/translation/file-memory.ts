import type { SourceFile } from "@millrace/view/analysis";

/** Remembers what was made of each file until the file changes. */
export class FileMemory<Value> {
  readonly #known = new Map<string, { version: string; value: Value }>();
  readonly #read: (path: string) => Value;
  readonly #unreadable: Value;

  /** `unreadable` stands for a file that is gone or cannot be decoded, which whoever compiles it reports. */
  constructor(read: (path: string) => Value, unreadable: Value) {
    this.#read = read;
    this.#unreadable = unreadable;
  }

  of({ path, version }: SourceFile): Value {
    if (this.#known.get(path)?.version !== version) this.#known.set(path, { version, value: this.#attempt(path) });
    return this.#known.get(path)!.value;
  }

  #attempt(path: string): Value {
    try {
      return this.#read(path);
    } catch {
      return this.#unreadable;
    }
  }
}
