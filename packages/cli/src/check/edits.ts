import type { MappedCode, ParsedTemplate } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";

interface Edit {
  readonly at: number;
  /** How much of the skeleton it replaces. */
  readonly length: number;
  readonly text: string;
  /** The node that errors in the text are blamed on. */
  readonly origin: number;
  /** Orders edits at one place, so that wrappers nest: closers from the inside, then openers from the outside. */
  readonly rank: number;
}

/** Changes to a template's skeleton, in any order. */
export class Edits {
  readonly #edits: Edit[] = [];

  replace(node: Node, text: string): void {
    this.#edits.push({
      at: node.start,
      length: node.end - node.start,
      text,
      origin: node.start,
      rank: Number.MAX_SAFE_INTEGER,
    });
  }

  wrap(node: Node, before: string, after: string): void {
    const size = node.end - node.start;
    this.#edits.push(
      { at: node.start, length: 0, text: before, origin: node.start, rank: 2 ** 40 - size },
      { at: node.end, length: 0, text: after, origin: node.start, rank: size },
    );
  }

  /** Adds a last statement to a block. */
  append(block: Node, text: string): void {
    this.#edits.push({ at: block.end - 1, length: 0, text, origin: block.start, rank: 2 ** 39 });
  }

  /** Writes the template's body with the changes made. Origins are the skeleton's offsets. */
  writeBody({ root, skeleton }: ParsedTemplate, code: MappedCode): void {
    let copied = root.body!.start;
    for (const { at, length, text, origin } of this.#edits.toSorted((a, b) => a.at - b.at || a.rank - b.rank)) {
      code.copy(skeleton.text.slice(copied, at), copied);
      code.insert(text, origin);
      copied = at + length;
    }
    code.copy(skeleton.text.slice(copied, root.body!.end), copied);
  }
}
