/** A broadcast as it goes on the wire, encoded once for every connection. */
export interface Encoded {
  readonly at: number;
  readonly stream: string;
  readonly bytes: Buffer;
}

const MOST_KEPT = 1000;
const MOST_BYTES = 8 * 2 ** 20;

/** The latest broadcasts, for pages that were away. */
export class History {
  /** Every broadcast after this place is here. */
  completeFrom = 0;
  /** The place of the latest. */
  latest = 0;
  readonly #kept = new Set<Encoded>();
  #bytes = 0;

  add(broadcast: Encoded): void {
    this.#kept.add(broadcast);
    this.#bytes += broadcast.bytes.length;
    this.latest = broadcast.at;
    for (const oldest of this.#kept) {
      if (this.#kept.size <= MOST_KEPT && this.#bytes <= MOST_BYTES) break;
      this.#kept.delete(oldest);
      this.#bytes -= oldest.bytes.length;
      this.completeFrom = oldest.at;
    }
  }

  forgetUpTo(place: number): void {
    this.#kept.clear();
    this.#bytes = 0;
    this.completeFrom = this.latest = place;
  }

  /** The broadcasts on these streams after a place, as far back as fit in `room` bytes, and how far back that is. */
  after(since: number, streams: ReadonlySet<string>, room: number): { from: number; missed: Buffer[] } {
    const missed: Buffer[] = [];
    let size = 0;
    for (const { at, stream, bytes } of [...this.#kept].reverse()) {
      if (at <= since) break;
      if (!streams.has(stream)) continue;
      size += bytes.length;
      if (size > room) return { from: at, missed: missed.reverse() };
      missed.push(bytes);
    }
    return { from: this.completeFrom, missed: missed.reverse() };
  }
}
