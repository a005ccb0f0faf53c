import { ArgumentError, describeValue } from "@millrace/support";
import { deserialize, serialize } from "../storable.js";
import type { JsonEntries } from "./content.js";

export function checkKey(key: string, owner: string): void {
  if (typeof key !== "string") throw new ArgumentError(`A ${owner} key must be a string, not ${describeValue(key)}.`);
}

/** One request's copy of the session's data. A value is parsed when it is first read. */
export class Entries {
  #json: JsonEntries;
  #ownCopy: Map<string, string> | undefined;
  /** The objects that the app holds, and so may have changed in place. */
  #objects: Map<string, object> | undefined;

  constructor(stored: JsonEntries) {
    this.#json = stored;
  }

  keys(): string[] {
    return [...this.#json.keys()];
  }

  has(key: string): boolean {
    return this.#json.has(key);
  }

  get(key: string): unknown {
    const json = this.#json.get(key);
    if (json === undefined) return undefined;
    return this.#objects?.get(key) ?? this.#hold(key, deserialize(json));
  }

  set(key: string, value: unknown): void {
    this.#writable().set(key, serialize(value, "session", key));
    this.#hold(key, value);
  }

  delete(key: string): void {
    this.#writable().delete(key);
    this.#objects?.delete(key);
  }

  /** The data as it stands, changes made in place included. Later changes do not reach it. */
  snapshot(): JsonEntries {
    for (const [key, object] of this.#objects ?? []) {
      const json = serialize(object, "session", key);
      if (json !== this.#json.get(key)) this.#writable().set(key, json);
    }
    this.#ownCopy = undefined;
    return this.#json;
  }

  #hold(key: string, value: unknown): unknown {
    if (typeof value === "object" && value !== null) {
      this.#objects ??= new Map();
      this.#objects.set(key, value);
    } else {
      this.#objects?.delete(key);
    }
    return value;
  }

  #writable(): Map<string, string> {
    this.#ownCopy ??= new Map(this.#json);
    this.#json = this.#ownCopy;
    return this.#ownCopy;
  }
}
