import { MillraceError } from "@millrace/support";
import { finishedParts, isFinished, type Part, textOf } from "./parts.js";

/** Markup was read as a string while part of it was still rendering. */
export class UnfinishedMarkupError extends MillraceError {}

/**
 * HTML that is safe to print as it is. Part of it may still be rendering: print it or pass it to a
 * helper, and it falls into place when it is ready.
 */
export class Markup {
  /** Keeps look-alike objects from passing as markup in the type checker. */
  declare private readonly isSafe: true;
  /** @internal What follows `parts`; all of the markup when there are none. */
  declare readonly text: string;
  /** @internal */
  declare readonly parts: readonly Part[] | undefined;

  /** @internal Apps make markup with `raw` or `html`. */
  constructor(text: string, parts?: readonly Part[]) {
    this.text = text;
    this.parts = parts;
  }

  /** Whether nothing in it is still rendering. */
  get isFinished(): boolean {
    return isFinished(this);
  }

  /** Waits until nothing in the markup is pending. */
  async finished(): Promise<Markup> {
    return this.isFinished ? this : new Markup(this.text, await finishedParts(this));
  }

  /** The HTML. Throws `UnfinishedMarkupError` while part of it is still rendering. */
  toString(): string {
    if (this.parts === undefined) return this.text;
    if (this.isFinished) return textOf(this, false);
    throw new UnfinishedMarkupError(
      "This markup is still rendering, because something in it waits, so it cannot be read as a string yet. " +
        "Print it, or combine it with safeJoin or html`…`. To get its text, wait for it first: " +
        "String(await markup) in a template, or String(await markup.finished()) in a helper.",
    );
  }

  /** The HTML, as `toString` gives it. */
  toJSON(): string {
    return this.toString();
  }
}

export const EMPTY: Markup = new Markup("");

/** Anything an output tag prints: markup as it is, a promise or a list by its content, the rest as escaped text. */
export type Printable = unknown;

/** A function that holds markup, or returns something to print. It may be `async`. */
export type Block<Args extends readonly unknown[] = []> = (...args: Args) => unknown;

/** Whether a value is markup, and so prints unescaped. */
export function isMarkup(value: unknown): value is Markup {
  return value instanceof Markup;
}
