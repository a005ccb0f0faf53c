interface Segment {
  readonly at: number;
  readonly origin: number;
  /** Whether each character has its own origin, or all share the one. */
  readonly isCopy: boolean;
}

/** A stretch of code with one origin. */
export interface Piece extends Omit<Segment, "at"> {
  readonly text: string;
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

  /** The code between two offsets, by origin. */
  *pieces(start: number, end: number): Generator<Piece> {
    for (let index = this.#indexAt(start), from = start; from < Math.min(end, this.text.length); index++) {
      const { at, origin, isCopy } = this.#segments[index]!;
      const to = Math.min(end, this.#segments[index + 1]?.at ?? end);
      yield { text: this.text.slice(from, to), origin: origin + (isCopy ? from - at : 0), isCopy };
      from = to;
    }
  }

  /** A copy in which `text` stands for what was between two offsets. */
  replacing(start: number, end: number, text: string): MappedCode {
    const code = new MappedCode();
    const origin = start > 0 && this.isCopied(start - 1) ? this.originOf(start - 1) + 1 : this.originOf(start);
    const pieces = [...this.pieces(0, start), { text, origin, isCopy: false }, ...this.pieces(end, this.text.length)];
    for (const piece of pieces) code.#add(piece.text, piece.origin, piece.isCopy);
    return code;
  }

  #add(text: string, origin: number, isCopy: boolean): void {
    if (text === "") return;
    this.#segments.push({ at: this.text.length, origin, isCopy });
    this.text += text;
  }

  #segmentAt(offset: number): Segment | undefined {
    return this.#segments[this.#indexAt(offset)];
  }

  #indexAt(offset: number): number {
    let low = 0;
    let high = this.#segments.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#segments[middle]!.at <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
