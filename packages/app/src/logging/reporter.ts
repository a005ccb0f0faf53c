import type { Controller } from "@millrace/controller";
import type { PublicRequest as Request } from "@millrace/http";
import { toError } from "@millrace/support";
import { TemplateError } from "@millrace/view";
import type { Logger } from "pino";
import { assertSetting } from "../config/checks.js";
import { safeError } from "./safe-errors.js";

/** Where an error that is given to `reportError` came from. */
export interface ErrorContext {
  /** A failed `request`, an error inside a `stream`, a `promise` that nothing awaited, or `background` work. */
  readonly source: "request" | "stream" | "promise" | "background";
  /** The request, if there was one. */
  readonly request?: Request | undefined;
  /** The controller, if the request had reached one. */
  readonly controller?: Controller | undefined;
  /** The name of that controller's action. */
  readonly action?: string | undefined;
}

/** Is given each server error once. A failure of its own is logged, and harms no request. */
export type ErrorReporter = (error: Error, context: ErrorContext) => unknown;

/** An error's fields in a log line. */
export function errorFields(thrown: unknown): object {
  const error = toError(thrown);
  const err = safeError(error);
  if (!(error instanceof TemplateError)) return { err };
  const { file, line, column, excerpt } = error;
  return { err, template: { file, line, column, excerpt } };
}

/** Makes a reporter that never fails, whatever the app's own does. */
export function guardReporter(
  reporter: ErrorReporter | undefined,
  logger: Logger,
): (...args: Parameters<ErrorReporter>) => void {
  assertSetting(reporter === undefined || typeof reporter === "function", "reportError", "a function", reporter);
  return (error, context) => {
    const report = async (): Promise<unknown> => reporter?.(error, context);
    report().catch((thrown: unknown) => logger.error(errorFields(thrown), "The error reporter failed"));
  };
}
