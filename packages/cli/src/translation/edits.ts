import type { Draft } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";
import type { Output, Range } from "./output.js";

/** Code whose errors are blamed on the edited node, or a function that writes its own. */
export type Code = string | (() => void);

interface Edit {
  readonly at: number;
  /** How much of the skeleton it replaces. */
  readonly length: number;
  readonly code: readonly Code[];
  readonly node: Node;
  /** Orders edits at one place, so that wrappers nest: closers from the inside, then openers from the outside. */
  readonly rank: number;
}

/** Changes to a template's skeleton, in any order. */
export class Edits {
  readonly #edits: Edit[] = [];
  /** The text of each bare name that means something else. */
  readonly #meanings = new Map<number, string>();
  readonly #draft: Draft;
  readonly #output: Output;

  constructor(draft: Draft, output: Output) {
    this.#draft = draft;
    this.#output = output;
  }

  /** Where a node stands in the template. */
  rangeOf(node: Range): Range {
    const { skeleton } = this.#draft;
    const start = skeleton.originOf(node.start);
    const end = skeleton.originOf(node.end - 1) + (skeleton.isCopied(node.end - 1) ? 1 : 0);
    return { start, end: Math.max(start, end) };
  }

  replace(node: Node, ...code: Code[]): void {
    this.#edits.push({ at: node.start, length: node.end - node.start, code, node, rank: Number.MAX_SAFE_INTEGER });
  }

  /** Replaces a bare name, in echoes too. `text` is what `code` writes. */
  redefine(node: Node, text: string, ...code: Code[]): void {
    this.#meanings.set(node.start, text);
    this.replace(node, ...code);
  }

  wrap(node: Node, before: Code | Code[], after: Code | Code[]): void {
    const size = node.end - node.start;
    // Of two wrappers of one node, the later is the inner.
    const order = this.#edits.length / 2 ** 24;
    this.#edits.push(
      { at: node.start, length: 0, code: [before].flat(), node, rank: 2 ** 27 - size + order },
      { at: node.end, length: 0, code: [after].flat(), node, rank: size - order },
    );
  }

  /** Adds first statements to a block. */
  prepend(block: Node, code: Code): void {
    this.#edits.push({ at: block.start + 1, length: 0, code: [code], node: block, rank: -1 });
  }

  /** Adds a last statement to a block. */
  append(block: Node, code: Code): void {
    this.#edits.push({ at: block.end - 1, length: 0, code: [code], node: block, rank: 2 ** 26 });
  }

  /** An expression once more, only for its type. */
  echo({ start, end }: Node): Code {
    return () => {
      const text = this.#draft.skeleton.text.slice(start, end);
      const meaning = (name: string, at: number): string => this.#meanings.get(start + at) ?? name;
      this.#output.scaffold(text.replace(/[\p{ID_Continue}$]+/gu, meaning));
    };
  }

  /** Writes a part of the skeleton as it is. */
  copy({ start, end }: Range): void {
    for (const { text, origin, isCopy } of this.#draft.skeleton.pieces(start, end)) {
      if (isCopy) this.#output.copy({ start: origin, end: origin + text.length });
      else this.#output.scaffold(text);
    }
  }

  /** Writes the template's body with the changes made. */
  writeBody(): void {
    const body = this.#draft.root.body!;
    let copied = body.start;
    for (const { at, length, code, node } of this.#edits.toSorted((a, b) => a.at - b.at || a.rank - b.rank)) {
      this.copy({ start: copied, end: at });
      for (const each of code) {
        if (typeof each === "string") this.#output.insert(each, this.rangeOf(node));
        else each();
      }
      copied = at + length;
    }
    this.copy({ start: copied, end: body.end });
  }
}
