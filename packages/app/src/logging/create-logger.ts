import { isPlainObject, toError } from "@millrace/support";
import { type DestinationStream, destination, type Logger, type LoggerOptions, pino } from "pino";
import { assertSetting, assertSettings, ConfigurationError } from "../config/checks.js";
import type { Env } from "../config/env.js";
import { BatchedOutput } from "./batched-output.js";
import { readableLine } from "./readable-lines.js";
import { withoutValues } from "./safe-errors.js";

const PINO_OPTIONS = [
  ..."base browser crlf customLevels depthLimit edgeLimit enabled errorKey formatters hooks level".split(" "),
  ..."levelComparison levelVal messageKey mixin mixinMergeStrategy msgPrefix name nestedKey onChild".split(" "),
  ..."redact safe serializers timestamp transport useOnlyCustomLevels".split(" "),
];
const LONGEST_FLUSH_MS = 2000;

let standardOutput: BatchedOutput | undefined;

function outputFor(env: Env): DestinationStream {
  if (env === "production" && !process.stdout.isTTY) {
    standardOutput ??= new BatchedOutput(destination({ fd: 1, sync: true }));
    return standardOutput;
  }
  const { FORCE_COLOR, NO_COLOR } = process.env;
  const hasColors = FORCE_COLOR ? FORCE_COLOR !== "0" : process.stdout.isTTY && !NO_COLOR;
  return { write: (line) => void process.stdout.write(readableLine(line, hasColors)) };
}

const isLogger = (value: unknown): value is Logger => typeof (value as Logger | null)?.child === "function";

export function createLogger(option: LoggerOptions | Logger | false | undefined, env: Env): Logger {
  if (isLogger(option)) return option;
  const level = process.env.LOG_LEVEL?.toLowerCase() || undefined;
  if (option === false || (option === undefined && env === "test" && level === undefined)) {
    return pino({ enabled: false }, { write: () => {} });
  }
  assertSetting(option === undefined || isPlainObject(option), "logger", "pino's options, a logger or false", option);
  assertSettings(option ?? {}, "logger", PINO_OPTIONS);
  const given: LoggerOptions = option ?? {};
  const hooks: LoggerOptions["hooks"] = {
    ...given.hooks,
    logMethod(args, method, lineLevel) {
      const safe = withoutValues(...args);
      if (given.hooks?.logMethod) given.hooks.logMethod.call(this, safe, method, lineLevel);
      else method.apply(this, safe);
    },
  };
  const options: LoggerOptions = { ...given, hooks, level: given.level ?? level ?? "info" };
  try {
    return options.transport ? pino(options) : pino(options, outputFor(env));
  } catch (error) {
    const { message } = toError(error);
    const reason = message.includes("level")
      ? `"${options.level}" is not a log level. Use trace, debug, info, warn, error, fatal or silent.`
      : message;
    throw new ConfigurationError(`The logger could not be made: ${reason}`, { cause: error });
  }
}

/** Waits for buffered lines, but not for ever: a transport may be stuck. */
export function flushLogger(logger: Logger): Promise<void> {
  if (typeof logger.flush !== "function") return Promise.resolve();
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LONGEST_FLUSH_MS);
    logger.flush(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}
