/** A stretch of a template. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** What the language server offers at a place. The numbers are those of TypeScript's content mappers. */
export const FEATURES = { hover: 1, completion: 4, definition: 8, references: 64 | 128, rename: 256 } as const;

const FORMATTING = 2048;
const EVERY_FEATURE = 2 ** 20 - 1;
const QUIET = 2 ** 20;

const isSecondHalf = (text: string, at: number): boolean => (text.charCodeAt(at) & 0xfc00) === 0xdc00;

/** A stretch of the TypeScript, and the part of the template that it stands for. */
export interface Span {
  readonly at: number;
  readonly length: number;
  readonly origin: Range;
  /** Whether the two have the same text. */
  readonly isCopy: boolean;
  readonly features: number;
}

export interface Finding extends Range {
  readonly message: string;
}

/**
 * A stretch of the TypeScript whose errors are not shown. If it has a finding, that is shown unless there is an
 * error, which is the only way in which a content mapper can put a message of its own among TypeScript's.
 */
export interface Hidden extends Range {
  readonly finding?: Finding;
}

/** A template's TypeScript, in which every place leads back to the template's own. */
export class Output {
  text = "";
  readonly spans: Span[] = [];
  readonly hidden: Hidden[] = [];
  readonly #source: string;
  /** For each character of the template, the features of its copy and whether it is quiet. */
  readonly #marks: Uint32Array;

  constructor(source: string) {
    this.#source = source;
    // A formatter would lay the code out as if there were no markup around it.
    this.#marks = new Uint32Array(source.length + 1).fill(EVERY_FEATURE & ~FORMATTING);
  }

  /** Leaves these features, in a part that is still to be copied, to a projection. */
  withhold({ start, end }: Range, features: number): void {
    for (let at = start; at < end; at++) this.#marks[at]! &= ~features;
  }

  /** Hides the errors that start in a part that is still to be copied. */
  quieten({ start, end }: Range): void {
    for (let at = start; at < end; at++) this.#marks[at]! |= QUIET;
  }

  copy({ start, end }: Range): void {
    for (let from = start, to = start; from < end; from = to) {
      const mark = this.#marks[from]!;
      while (to < end && (this.#marks[to] === mark || isSecondHalf(this.#source, to))) to++;
      this.#add(this.#source.slice(from, to), mark >= QUIET, {
        origin: { start: from, end: to },
        isCopy: true,
        features: mark & EVERY_FEATURE,
      });
    }
  }

  /** Copies a part once more, only to serve these features. `text` may stand in for it. */
  project(origin: Range, features: number, text?: string): void {
    this.#add(text ?? this.#source.slice(origin.start, origin.end), true, {
      origin,
      isCopy: text === undefined,
      features,
    });
  }

  /** Adds code whose errors are blamed on a part of the template. */
  insert(text: string, origin: Range): void {
    this.#add(text, this.#isQuiet(origin), { origin, isCopy: false, features: 0 });
  }

  /** Adds code that is none of the author's business. */
  scaffold(text: string): void {
    this.#add(text, true);
  }

  /** Reports the finding, unless `text` is an error. */
  reportUnlessWrong(text: string, finding: Finding): void {
    const range = { start: this.text.length, end: this.text.length + text.length };
    this.hidden.push(this.#isQuiet(finding) ? range : { ...range, finding });
    this.text += text;
  }

  /** Call this once the code is written. */
  report(finding: Finding): void {
    this.text += " ";
    this.hidden.push({ start: this.text.length, end: this.text.length, finding });
  }

  #isQuiet({ start }: Range): boolean {
    return this.#marks[start]! >= QUIET;
  }

  #add(text: string, isHidden: boolean, span?: Omit<Span, "at" | "length">): void {
    if (text === "") return;
    const at = this.text.length;
    this.text += text;
    if (span) this.spans.push({ ...span, at, length: text.length });
    if (!isHidden) return;
    const last = this.hidden.at(-1);
    const start = last?.end === at && !last.finding ? this.hidden.pop()!.start : at;
    this.hidden.push({ start, end: this.text.length });
  }
}
