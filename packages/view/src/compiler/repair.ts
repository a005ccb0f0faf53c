// Makes the skeleton of a half-typed template parse, changing as little of what was typed as it can.
import type { Function as FunctionNode } from "oxc-parser";
import { parseScript } from "./ast.js";
import { checkNesting } from "./limits.js";
import type { MappedCode } from "./mapped-code.js";
import { rootOf } from "./parse.js";
import { SKELETON_END } from "./skeleton.js";

/** The name that stands where an expression or a member is still to be typed. */
export const HOLE = "$$hole";

export interface Repaired {
  readonly skeleton: MappedCode;
  /** `undefined` if a bounded number of changes did not do it. */
  readonly root: FunctionNode | undefined;
  /** The offsets in the template at which something was added or left out. */
  readonly places: readonly number[];
}

/** Where the parser gives up. */
interface Stop {
  readonly start: number;
  readonly end: number;
  readonly isInString: boolean;
  readonly closesTemplate: boolean;
}

const FILLERS = [` ${HOLE}`, ")", "]", "}", ":", ",", "=>", "("];
/** Errors that the parser reads on after, with a name that is none. */
const STRAY_CHARACTER = /^Invalid (?:Unicode escape|escape|Character)/i;
const MOST_FILLERS_IN_A_PLACE = 8;
const MOST_PARSES = 400;
const MOST_PARSED_CHARACTERS = 8_000_000;

class Repair {
  readonly #places: number[] = [];
  #code: MappedCode;
  #parsesLeft: number;

  constructor(skeleton: MappedCode) {
    this.#code = skeleton;
    this.#parsesLeft = Math.min(MOST_PARSES, MOST_PARSED_CHARACTERS / skeleton.text.length);
  }

  run(): Repaired {
    while (this.#parsesLeft > 0) {
      checkNesting(this.#code);
      const { errors, program } = parseScript(this.#code.text);
      const stray = errors.find(({ message }) => STRAY_CHARACTER.test(message))?.labels[0];
      this.#parsesLeft--;
      if (stray && this.#leaveOutStray(stray.start)) continue;
      const root = rootOf(program, this.#code);
      if (root) return { skeleton: this.#code, root, places: this.#places };
      const stop = this.#stopIn(this.#openText);
      if (!this.#mend(stop)) break;
    }
    return { skeleton: this.#code, root: undefined, places: this.#places };
  }

  /** Without its end, code that is sound so far stops only where the text does. */
  get #openText(): string {
    return this.#code.text.slice(0, -SKELETON_END.length);
  }

  #stopIn(text: string): Stop {
    this.#parsesLeft--;
    const { errors } = parseScript(text);
    const error = errors.find(({ message }) => message.startsWith("Unterminated")) ?? errors.at(-1);
    const labels = error?.labels ?? [];
    const { start = text.length, end = text.length } = labels.toSorted((a, b) => b.start - a.start)[0] ?? {};
    // This one is blamed on the operator, and not on what stands in the name's place.
    const lacksName = error?.message.startsWith("Identifier expected after '?.'") === true;
    const next = lacksName ? end + text.slice(end).search(/\S|$/) : start;
    return {
      start: next,
      end: lacksName ? next + 1 : end,
      isInString: error?.message === "Unterminated string",
      closesTemplate: labels.some((label) => label.start === 0 && label.message === "Opened here"),
    };
  }

  #mend(stop: Stop): boolean {
    const text = this.#openText;
    if (stop.closesTemplate) {
      const brace = text.lastIndexOf("}", stop.start);
      return this.#leaveOut(brace, brace + 1);
    }
    if (stop.isInString && text[stop.start] !== "`") {
      const typed = /^.*/.exec(text.slice(stop.start))![0].trimEnd();
      return this.#replace(stop.start + typed.length, stop.start + typed.length, text[stop.start]!);
    }
    if (stop.start >= text.length) return this.#closeBlock(text);
    // What a tag lacks goes after its code, and before the semicolon that ends it.
    const at = text.startsWith("\n;", stop.start - 1) && !this.#code.isCopied(stop.start) ? stop.start - 1 : stop.start;
    const filling = this.#fillingFor(text, at, stop.start);
    if (filling) return this.#replace(at, at, filling);
    if (this.#code.isCopied(stop.start)) return this.#leaveOut(stop.start, stop.isInString ? stop.start + 1 : stop.end);
    let last = stop.start - 1;
    while (last >= 0 && !(this.#code.isCopied(last) && /\S/.test(text[last]!))) last--;
    return (
      last >= 0 && this.#leaveOut(last - /[\w$]*$/.exec(text.slice(Math.max(0, last - 80), last))![0].length, last + 1)
    );
  }

  #closeBlock(text: string): boolean {
    const filler = ["}", ")", "]", ` ${HOLE}`, "catch{}", "while(0)", ";"].find((each) => {
      const { start, closesTemplate } = this.#stopIn(text + each);
      return start >= text.length + each.length && !closesTemplate;
    });
    if (filler) this.#code = this.#code.replacing(text.length, text.length, filler);
    return filler !== undefined;
  }

  /** Fillers after which the parser gets past `stop`. */
  #fillingFor(text: string, at: number, stop: number): string | undefined {
    let filling = "";
    for (let count = 0; count < MOST_FILLERS_IN_A_PLACE && this.#parsesLeft > 0; count++) {
      let accepted: string | undefined;
      for (const filler of FILLERS) {
        const tried = filling + filler;
        const { start, closesTemplate } = this.#stopIn(text.slice(0, at) + tried + text.slice(at));
        if (closesTemplate && filler === "}") continue;
        if (start > stop + tried.length) return tried;
        if (start >= at + tried.length) accepted ??= tried;
      }
      if (accepted === undefined) return undefined;
      filling = accepted;
    }
    return undefined;
  }

  /** The parser blames an escape on what follows its backslash. */
  #leaveOutStray(near: number): boolean {
    const start = this.#code.text[near - 1] === "\\" ? near - 1 : near;
    return this.#leaveOut(start, start + String.fromCodePoint(this.#code.text.codePointAt(start) ?? 0).length);
  }

  #leaveOut(start: number, end: number): boolean {
    const [piece] = start < 0 ? [] : this.#code.pieces(start, Math.max(end, start + 1));
    return piece?.isCopy === true && this.#replace(start, start + piece.text.length, " ");
  }

  #replace(start: number, end: number, text: string): true {
    this.#code = this.#code.replacing(start, end, text);
    this.#places.push(this.#code.originOf(start));
    return true;
  }
}

/** Throws `SyntaxProblem` for code nested too deeply. */
export const repair = (skeleton: MappedCode): Repaired => new Repair(skeleton).run();
