import { relative } from "node:path";
import { toError } from "@millrace/support";
import { type Template, TemplateError } from "@millrace/view";
import { CommandError, counted } from "./command.js";
import { toPosix } from "./project.js";
import type { Diagnostic } from "./tsc.js";

/** A mistake in an app's code or templates. */
export interface Problem extends Omit<Diagnostic, "code"> {
  readonly excerpt?: string;
}

export function problemAt(template: Template, offset: number, message: string): Problem {
  return { ...template.locate(offset), file: template.origin.path ?? template.file, message };
}

/** Why a template cannot be compiled, if it cannot. */
export function compileProblemOf(template: Template): Problem | undefined {
  try {
    template.compiled;
    return undefined;
  } catch (thrown) {
    if (!(thrown instanceof TemplateError)) return problemAt(template, 0, toError(thrown).message);
    const { line, column, excerpt, reason } = thrown;
    return { file: template.origin.path ?? template.file, line, column, excerpt, message: reason };
  }
}

export function assertNoProblems(root: string, problems: readonly Problem[]): void {
  if (problems.length === 0) return;
  const sorted = problems.toSorted(
    (a, b) => (a.file ?? "").localeCompare(b.file ?? "") || a.line - b.line || a.column - b.column,
  );
  const reports = sorted.map(({ file, line, column, message, excerpt }) => {
    const place = file === undefined ? "" : `${toPosix(relative(root, file))}:${line}:${column} - `;
    return `${place}${message}${excerpt ? `\n${excerpt}` : ""}\n`;
  });
  throw new CommandError(`${reports.join("\n")}\nFound ${counted(problems.length, "error")}.`);
}
