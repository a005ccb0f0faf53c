import type { AttributeType } from "./casting.js";

const PIECE = /^(.+)\(([1-6])i\)$/;

/** Separates the pieces that date selects send, such as `dueOn(1i)`, from whole values. */
export function groupDatePieces(values: object): { whole: [string, unknown][]; pieces: Map<string, string[]> } {
  const whole: [string, unknown][] = [];
  const pieces = new Map<string, string[]>();
  for (const [key, value] of Object.entries(values)) {
    const [, name, position] = (key.endsWith(")") && PIECE.exec(key)) || [];
    if (name === undefined) {
      whole.push([key, value]);
      continue;
    }
    if (!pieces.has(name)) pieces.set(name, ["", "", "", "", "", ""]);
    pieces.get(name)![Number(position) - 1] = String(value ?? "");
  }
  return { whole, pieces };
}

/** The ISO 8601 text that the pieces spell, which is invalid if one is missing and empty if all are. */
export function joinDatePieces(type: AttributeType, pieces: readonly string[]): string {
  const chosen = type === "time" ? pieces.slice(3) : pieces;
  if (chosen.every((piece) => piece === "")) return "";
  const [year, month, day, hour, minute, second] = pieces.map((piece, index) =>
    piece === "" && index < 3 ? "" : piece.padStart(index === 0 ? 4 : 2, "0"),
  );
  const time = `${hour}:${minute}:${second}`;
  return type === "time" ? time : `${year}-${month}-${day}T${time}`;
}
