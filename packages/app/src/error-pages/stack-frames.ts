import { readFileSync } from "node:fs";
import { isAbsolute, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeText } from "@millrace/support";

export interface Location {
  file: string;
  line: number;
  column?: number | undefined;
}

export interface Frame {
  name: string;
  place: string;
  /** Where the frame is, if that is the app's own code. */
  location: Location | undefined;
}

export interface SourceLine {
  number: number;
  text: string;
}

const LINES_AROUND = 5;
const LONGEST_LINE = 400;
const FRAMEWORK_FOLDER = fileURLToPath(import.meta.url.replace(/^(.*\/)app\/(?:src|dist)\/.*$/, "$1"));

function locationOf(place: string): Location | undefined {
  const [, path, line, column] = /^(.*):(\d+):(\d+)$/.exec(place) ?? [];
  if (path === undefined) return undefined;
  const file = path.startsWith("file:///") ? fileURLToPath(path) : path;
  const isLibrary = file.startsWith(FRAMEWORK_FOLDER) || file.includes(`${sep}node_modules${sep}`);
  return isAbsolute(file) && !isLibrary ? { file, line: Number(line), column: Number(column) } : undefined;
}

export function framesOf(error: Error): Frame[] {
  // The message may hold a visitor's text, which must not pass for a frame and so choose a file to show.
  const stack = String(error.stack ?? "");
  const messageAt = stack.indexOf(error.message);
  const lines = stack.slice(messageAt === -1 ? 0 : messageAt + error.message.length).split("\n");
  return lines
    .filter((line) => line.startsWith("    at "))
    .map((line) => {
      const text = line.slice("    at ".length);
      const open = text.endsWith(")") ? text.indexOf(" (") : -1;
      const place = open === -1 ? text.replace(/^async /, "") : text.slice(open + 2, -1);
      return { name: open === -1 ? "" : text.slice(0, open), place, location: locationOf(place) };
    });
}

/** The lines around a location, or none if its file cannot be read. */
export function sourceAround({ file, line }: Location): SourceLine[] {
  try {
    const first = Math.max(1, line - LINES_AROUND);
    const lines = decodeText(readFileSync(file))
      .trimEnd()
      .split(/\r\n|\r|\n/);
    const shown = lines.slice(first - 1, line + LINES_AROUND);
    return shown.map((text, index) => ({ number: first + index, text: text.slice(0, LONGEST_LINE) }));
  } catch {
    return [];
  }
}
