import { styleText } from "node:util";

type Style = Parameters<typeof styleText>[0];
type Fields = Record<string, unknown>;

const DEBUG = 20;
const LEVELS: Record<number, [label: string, style: Style]> = {
  10: ["trace", "gray"],
  20: ["debug", "gray"],
  40: ["warn", "yellow"],
  50: ["error", "red"],
  60: ["fatal", "red"],
};

/** Text from a visitor must not move the cursor, recolour the terminal or start a line of its own. */
const printable = (text: unknown): string =>
  String(text).replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);

const indented = (text: unknown): string =>
  String(text)
    .split(/\r?\n/)
    .map((line) => `\n    ${printable(line.replaceAll("\t", "  "))}`)
    .join("");

function statusStyle(status: number): Style {
  if (status >= 500) return "red";
  if (status >= 400) return "yellow";
  return status >= 300 ? "cyan" : "green";
}

/** Turns one of pino's JSON lines into text for a person at a terminal. */
export function readableLine(json: string, hasColors: boolean): string {
  const paint = (style: Style, text: string): string =>
    hasColors ? styleText(style, text, { validateStream: false }) : text;
  const { level, time, msg, err, template, pid: _pid, hostname: _host, requestId: _id, ...fields } = JSON.parse(json);
  const words = typeof time === "number" ? [paint("gray", new Date(time).toTimeString().slice(0, 8))] : [];
  let rest: Fields = fields;

  if (msg === "request" && typeof fields.status === "number") {
    const { method, path, status, outcome, firstByteMs, totalMs, controller, action, ip: _ip, ...others } = fields;
    const { queries, queryMs, ...unknown } = others;
    rest = typeof queries === "number" ? unknown : others;
    words.push(paint(statusStyle(status), String(status)), paint("bold", printable(`${method} ${path}`)));
    if (controller) words.push(`${controller}#${action}`);
    const hasStreamed = firstByteMs !== undefined && totalMs - firstByteMs >= 1;
    words.push(paint("gray", `${totalMs} ms${hasStreamed ? `, first byte at ${firstByteMs} ms` : ""}`));
    if (queries > 0)
      words.push(
        paint(
          "gray",
          `(${queries} ${queries === 1 ? "query" : "queries"}${queryMs === undefined ? "" : `, ${queryMs} ms`})`,
        ),
      );
    if (outcome !== "complete") words.push(paint(outcome === "aborted" ? "yellow" : "red", outcome));
  } else if (level <= DEBUG && typeof fields.sql === "string") {
    const { sql, ms, ...others } = fields;
    rest = others;
    words.push(
      paint("gray", ms === undefined ? "  sql" : `  sql ${ms} ms`),
      paint("cyan", printable(sql.replace(/\s+/g, " ").trim())),
    );
  } else {
    const label = LEVELS[level];
    if (label) words.push(paint(label[1], label[0]));
    if (msg !== undefined) words.push(printable(msg));
  }

  for (const [name, value] of Object.entries(rest)) {
    words.push(paint("gray", `${printable(name)}=`) + printable(JSON.stringify(value)));
  }
  let text = words.join(" ");
  if (err) text += paint("red", indented(err.stack ?? err.message ?? JSON.stringify(err)));
  if (template?.excerpt && !String(err?.stack).includes(template.excerpt)) text += indented(template.excerpt);
  return `${text}\n`;
}
