import { deserialize, serialize } from "../storable.js";
import { type JsonEntries, NO_ENTRIES } from "./content.js";

/** The flash of a request that has opened it. What arrived is dropped at the end, unless it is kept. */
export class Messages {
  readonly values = new Map<string, unknown>();
  /** The keys that the next request will see. */
  readonly kept = new Set<string>();
  readonly #passedOn: JsonEntries;

  /** Unless they are `shown`, the stored messages wait unseen for a later request. */
  constructor(stored: JsonEntries, { shown }: { shown: boolean }) {
    this.#passedOn = shown ? NO_ENTRIES : stored;
    if (shown) for (const [key, json] of stored) this.values.set(key, deserialize(json));
  }

  forNextRequest(): JsonEntries {
    if (this.kept.size === 0) return this.#passedOn;
    const next = new Map(this.#passedOn);
    for (const [key, value] of this.values) {
      if (this.kept.has(key)) next.set(key, serialize(value, "flash", key));
    }
    return next;
  }
}
