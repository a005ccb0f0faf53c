import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { decodeText, EncodingError, MillraceError } from "@millrace/support";
import { TemplateSyntaxError } from "../errors.js";

export const LARGEST_TEMPLATE_BYTES: number = 8 * 1024 * 1024;

const ENCODING_COMMENT = /^[ \t]*<%#[ \t]*(?:en)?coding:[ \t]*([\w.:-]+)[ \t]*-?%>/i;

export interface SourceFile {
  /** From the view path, with forward slashes. */
  readonly relativePath: string;
  readonly path: string;
  /** Differs after every change to the file. */
  readonly version: string;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Every file under a view path but the hidden ones. A folder that does not exist has none. */
export function listFiles(folder: string, prefix = "", enclosing: readonly string[] = []): SourceFile[] {
  if (!statOf(folder)?.isDirectory()) return [];
  const real = realpathSync(folder);
  if (enclosing.includes(real)) return [];
  return readdirSync(folder).flatMap((entry) => {
    const path = join(folder, entry);
    const stats = entry.startsWith(".") ? undefined : statOf(path);
    if (stats?.isDirectory()) return listFiles(path, `${prefix}${entry}/`, [...enclosing, real]);
    if (!stats?.isFile()) return [];
    const version = `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
    return [{ relativePath: (prefix + entry).normalize(), path, version }];
  });
}

/** Reads a template in the encoding that its byte-order mark or its first line gives, else as UTF-8. */
export function readSource(path: string, shownAs: string): string {
  if (statSync(path).size > LARGEST_TEMPLATE_BYTES) {
    throw new MillraceError(`${shownAs} is over 8 MB, the limit for a template. Split it, or use sendFile.`);
  }
  const bytes = readFileSync(path);
  try {
    return decodeText(bytes, ENCODING_COMMENT.exec(bytes.toString("latin1", 0, 200))?.[1]);
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    const line = error.line ?? 1;
    const shown = (bytes.toString().split("\n")[line - 1] ?? "").trimEnd();
    const column = Math.max(0, shown.indexOf("\uFFFD")) + 1;
    throw new TemplateSyntaxError(
      `The file cannot be read: ${error.message}. Save it as UTF-8, or name its encoding on the first line, ` +
        "as in <%# encoding: windows-1252 %>.",
      { file: shownAs, line, column, excerpt: `> ${line} | ${shown.slice(0, 200)}` },
      [],
      error,
    );
  }
}
