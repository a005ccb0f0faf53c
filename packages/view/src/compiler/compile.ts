import { Script } from "node:vm";
import type { StrictLocals } from "./directives.js";
import { factsOf, type TemplateFacts } from "./facts.js";
import { type GenerateOptions, Generator } from "./generate.js";
import { parseTemplate } from "./parse.js";
import { SourceMap } from "./source-map.js";
import { SyntaxProblem } from "./syntax-problem.js";
import { findWaits } from "./waits.js";

export interface CompiledTemplate {
  /** Called with the assigns as `this`. An async one never rejects: it fails and closes its own frame. */
  run(frame: object, locals: object, helpers: object): unknown;
  readonly isAsync: boolean;
  readonly facts: TemplateFacts;
  readonly strictLocals: StrictLocals | undefined;
  readonly sourceMap: SourceMap | undefined;
}

export interface CompileOptions extends GenerateOptions {
  /** Becomes `$$` in the compiled code. */
  readonly runtime: object;
  readonly file: string;
  readonly isScript: boolean;
  readonly isPartial: boolean;
}

type Linker = (runtime: object, global: object) => CompiledTemplate["run"];

function compile(source: string, options: CompileOptions): CompiledTemplate {
  const parsed = parseTemplate(source, options.isScript);
  const waits = findWaits(parsed, options.isPartial);
  const generated = new Generator(parsed, waits, options).generate();
  const sourceMap = new SourceMap(options.file, generated, parsed.skeleton);
  const link: Linker = new Script(generated.text, { filename: sourceMap.scriptName }).runInThisContext();
  const run = link(options.runtime, globalThis);
  return {
    run,
    isAsync: waits.isAsync,
    facts: factsOf(parsed, options.isPartial),
    strictLocals: parsed.directives.locals,
    sourceMap,
  };
}

/** Runs a step of the compiler, and throws what the engine refuses as a `SyntaxProblem`. */
export function compiling<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    if (error instanceof RangeError)
      throw new SyntaxProblem("An expression is nested too deeply to compile. Split it up.", 0);
    if (!(error instanceof SyntaxError)) throw error;
    throw new SyntaxProblem(
      `${error.message}. Templates are strict-mode code, with types that can simply be erased.`,
      0,
    );
  }
}

/** Throws `SyntaxProblem`. */
export function compileTemplate(source: string, options: CompileOptions): CompiledTemplate {
  return compiling(() => compile(source, options));
}
