import { type ParseArgsConfig, parseArgs } from "node:util";
import { didYouMean, MillraceError, toError } from "@millrace/support";

/** A command cannot go on. Its message is all that its user needs. */
export class CommandError extends MillraceError {}

type Options = NonNullable<ParseArgsConfig["options"]>;

type Values<Given extends Options> = {
  [Name in keyof Given]?: Given[Name]["type"] extends "string" ? string : boolean;
};

/** Reads a command's arguments. `--help` prints `usage` and ends the process. */
export function readArguments<const Given extends Options>(
  args: string[],
  usage: string,
  options: Given,
  takesWords = false,
): { values: Values<Given>; words: string[] } {
  if (args.includes("--help") || args.includes("-h")) {
    console.log(usage);
    process.exit(0);
  }
  try {
    const { values, positionals } = parseArgs({ args, options: options as Options, allowPositionals: takesWords });
    return { values: values as Values<Given>, words: positionals };
  } catch (thrown) {
    const [sentence] = toError(thrown).message.split(/\.(?:\s|$)/);
    const unknown = /^Unknown option '--([^']+)'/.exec(sentence!)?.[1];
    throw new CommandError(`${sentence}.${unknown ? didYouMean(unknown, Object.keys(options)) : ""}\n\n${usage}`);
  }
}

/** Millrace's own errors explain themselves. Any other comes from the app, whose author needs the stack. */
export function describeFailure(thrown: unknown): string {
  const error = toError(thrown);
  return error instanceof MillraceError ? error.message : (error.stack ?? error.message);
}

export async function runCommand(command: () => Promise<void>): Promise<void> {
  try {
    await command();
  } catch (thrown) {
    console.error(describeFailure(thrown));
    await exit(1);
  }
}

/** Ends the process once its output has left, even if the app that it loaded holds a connection open. */
export async function exit(code: number): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((flushed) => stream.write("", flushed));
  process.exit(code);
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
