import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decodeText, EncodingError, MillraceError } from "@millrace/support";

/** A .env file could not be read. The message never quotes a value, since values are secrets. */
export class EnvFileError extends MillraceError {}

const ASSIGNMENT = /^(?:export[ \t]+)?([A-Za-z_][\w.-]*)[ \t]*=[ \t]*/;
const QUOTES = new Set(['"', "'", "`"]);
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", '"': '"', "\\": "\\" };

function closingQuoteIn(text: string, quote: string): number {
  for (let index = 0; index < text.length; index++) {
    if (text[index] === quote) return index;
    if (text[index] === "\\" && quote === '"') index++;
  }
  return -1;
}

function withoutComment(value: string): string {
  const start = value.search(/(?:^|[ \t])#/);
  return (start === -1 ? value : value.slice(0, start)).trimEnd();
}

/** Reads `NAME=value` lines, with comments, `export`, and quoted values that may span lines. */
export function parseEnvFile(text: string, file: string): Map<string, string> {
  const variables = new Map<string, string>();
  const lines = text.split(/\r\n|\r|\n/);
  for (let index = 0; index < lines.length; index++) {
    const where = `${file}:${index + 1}`;
    const line = lines[index]!.trimStart();
    if (line === "" || line.startsWith("#")) continue;
    const match = ASSIGNMENT.exec(line);
    if (!match) throw new EnvFileError(`${where}: expected NAME=value, or a comment that starts with #.`);
    const name = match[1]!;
    let rest = line.slice(match[0].length);
    const quote = rest.charAt(0);
    if (!QUOTES.has(quote)) {
      variables.set(name, rest.startsWith("#") && match[0].endsWith("=") ? rest.trimEnd() : withoutComment(rest));
      continue;
    }

    const pieces: string[] = [];
    rest = rest.slice(1);
    let end = closingQuoteIn(rest, quote);
    while (end === -1) {
      pieces.push(rest);
      if (++index === lines.length) throw new EnvFileError(`${where}: the value of ${name} has no closing ${quote}.`);
      rest = lines[index]!;
      end = closingQuoteIn(rest, quote);
    }
    if (withoutComment(rest.slice(end + 1)) !== "") {
      throw new EnvFileError(`${where}: the value of ${name} goes on after its closing ${quote}. Quote all of it.`);
    }
    const value = [...pieces, rest.slice(0, end)].join("\n");
    variables.set(name, quote === '"' ? value.replace(/\\([nrt"\\])/g, (_, key: string) => ESCAPES[key]!) : value);
  }
  return variables;
}

function readEnvFile(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    if (!(error instanceof EncodingError))
      throw new EnvFileError(`${file} could not be read: ${error}`, { cause: error });
    const where = error.line === undefined ? file : `${file}:${error.line}`;
    throw new EnvFileError(`${where}: ${error.message}. Save the file as UTF-8.`, { cause: error });
  }
}

/**
 * Adds the folder's `.env.<env>.local`, `.env.local`, `.env.<env>` and `.env` to `process.env`, and gives the files
 * it read. The first value wins, so the real environment is never overridden. Tests skip `.env.local`.
 */
export function loadEnvFiles(folder: string, env: string = process.env.NODE_ENV || "development"): string[] {
  const names = [`.env.${env}.local`, ...(env === "test" ? [] : [".env.local"]), `.env.${env}`, ".env"];
  const files = names
    .map((name) => join(folder, name))
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
  for (const variables of files.map((file) => parseEnvFile(readEnvFile(file), file))) {
    for (const [name, value] of variables) process.env[name] ??= value;
  }
  return files;
}
