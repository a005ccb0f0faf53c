import type { TemplateLocation } from "../errors.js";

const CONTEXT_LINES = 2;
const WIDEST_LINE = 160;

export function lineAndColumn(source: string, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let end = source.indexOf("\n"); end !== -1 && end < offset; end = source.indexOf("\n", end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return { line, column: offset - lineStart + 1 };
}

export function locate(file: string, source: string, offset: number): TemplateLocation {
  const { line, column } = lineAndColumn(source, offset);
  const first = Math.max(1, line - CONTEXT_LINES);
  const lines = source
    .replace(/\n$/, "")
    .split("\n", line + CONTEXT_LINES)
    .slice(first - 1);
  const width = String(first + lines.length - 1).length;
  const left = Math.max(0, column - WIDEST_LINE + 40);
  const rows = lines.map((text, index) => {
    const shown = text.slice(left, left + WIDEST_LINE);
    const row = `${String(first + index).padStart(width)} | ${shown}`.trimEnd();
    if (first + index !== line) return `  ${row}`;
    const indent = shown.slice(0, column - 1 - left).replace(/[^\t]/g, " ");
    return `> ${row}\n  ${" ".repeat(width)} | ${indent}^`;
  });
  return { file, line, column, excerpt: rows.join("\n") };
}
