import type { MappedCode } from "./mapped-code.js";

/** Turns the positions in a stack trace that are in one template's compiled code into offsets in its source. */
export class SourceMap {
  /** The name that compiled code has in stack traces. */
  readonly scriptName: string;
  readonly #generated: MappedCode;
  readonly #skeleton: MappedCode;

  constructor(file: string, generated: MappedCode, skeleton: MappedCode) {
    this.scriptName = `<compiled ${file}>`;
    this.#generated = generated;
    this.#skeleton = skeleton;
  }

  offsetInStack(stack: string): number | undefined {
    const match = this.#positions().exec(stack);
    return match ? this.#offsetOf(Number(match[1]), Number(match[2])) : undefined;
  }

  rewriteStack(stack: string, describe: (offset: number) => string): string {
    if (!stack.includes(this.scriptName)) return stack;
    return stack.replace(this.#positions(), (_, line: string, column: string) =>
      describe(this.#offsetOf(Number(line), Number(column))),
    );
  }

  #positions(): RegExp {
    return new RegExp(`${this.scriptName.replace(/[^\w ]/g, "\\$&")}:(\\d+):(\\d+)`, "g");
  }

  #offsetOf(line: number, column: number): number {
    const lineEnds = /\r\n|[\r\n\u2028\u2029]/g;
    for (let skipped = 1; skipped < line; skipped++) lineEnds.test(this.#generated.text);
    return this.#skeleton.originOf(this.#generated.originOf(lineEnds.lastIndex + column - 1));
  }
}
