interface Segment {
  readonly at: number;
  readonly origin: number;
  /** Whether each character has its own origin, or all share the one. */
  readonly isCopy: boolean;
}

/** Code that remembers which offset of its source each piece came from. */
export class MappedCode {
  text = "";
  readonly #segments: Segment[] = [];

  copy(text: string, origin: number): void {
    this.#add(text, origin, true);
  }

  insert(text: string, origin: number): void {
    this.#add(text, origin, false);
  }

  originOf(offset: number): number {
    const segment = this.#segmentAt(offset);
    return segment === undefined ? 0 : segment.origin + (segment.isCopy ? offset - segment.at : 0);
  }

  isCopied(offset: number): boolean {
    return this.#segmentAt(offset)?.isCopy ?? false;
  }

  #add(text: string, origin: number, isCopy: boolean): void {
    if (text === "") return;
    this.#segments.push({ at: this.text.length, origin, isCopy });
    this.text += text;
  }

  #segmentAt(offset: number): Segment | undefined {
    let low = 0;
    let high = this.#segments.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#segments[middle]!.at <= offset) low = middle;
      else high = middle - 1;
    }
    return this.#segments[low];
  }
}
