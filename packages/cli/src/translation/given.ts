import type { Node } from "oxc-parser";
import type { Code, Edits } from "./edits.js";
import { keyOf } from "./usage.js";

/** An argument of a call, or one of its options, around which checks are put. */
export class Given {
  readonly value: Node;
  readonly #edits: Edits;
  /** For `{ collection }`, which has no value apart from its key. */
  readonly #shorthand: string | undefined;
  #isWrapped = false;

  constructor(edits: Edits, node: Node) {
    this.#edits = edits;
    this.#shorthand = node.type === "Property" && node.shorthand ? keyOf(node) : undefined;
    this.value = node.type === "Property" ? node.value : node;
  }

  /** The value once more, only for its type. */
  get echo(): Code[] {
    const echo = this.#edits.echo(this.value);
    return this.#shorthand ? ["{ ", echo, ` }.${this.#shorthand}`] : [echo];
  }

  /** Puts it between `opening` and a closing bracket, inside any earlier pair. */
  follow(...opening: Code[]): void {
    const key = this.#shorthand && !this.#isWrapped ? `${this.#shorthand}: ` : "";
    this.#edits.wrap(this.value, [key, ...opening], ")");
    this.#isWrapped = true;
  }

  /** Call this after the last `follow`. */
  end(): void {
    if (this.#shorthand && this.#isWrapped) this.#edits.wrap(this.value, "{ ", ` }.${this.#shorthand}`);
  }
}
