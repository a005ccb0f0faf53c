export type PlaceholderKind = "forgeryToken" | "nonce";

/** A placeholder without its visitor: what a cache stores. */
export interface PlaceholderShape {
  readonly kind: PlaceholderKind;
  readonly args: readonly string[];
  /** HTML printed around the value, and left out with it when the visitor has none. */
  readonly before: string;
  readonly after: string;
}

/** Text that belongs to one visitor, kept apart so that a cache can fill it in again for the next. */
export class Placeholder {
  readonly shape: PlaceholderShape;
  readonly text: string;
  /** Called when the text is merged into a string, which no cache may then store. */
  readonly onRead: () => void;

  constructor(shape: PlaceholderShape, text: string, onRead: () => void) {
    this.shape = shape;
    this.text = text;
    this.onRead = onRead;
  }
}

/** Output is `parts` followed by `text`. Most output has no parts and stays one string. */
export interface Output {
  readonly parts: readonly Part[] | undefined;
  readonly text: string;
}

/** Output that a template, or a part of one, may still be adding to. */
export interface PendingOutput extends Output {
  readonly isOpen: boolean;
  /** Settles once the output is no longer open. */
  closed(): Promise<void>;
  /** Throws when the output can no longer be read whole. */
  assertIntact(): void;
}

/** A promise stands in markup only until a template prints that markup. */
export type Part = string | Placeholder | PendingOutput | Promise<Output>;

function partsText(parts: readonly Part[], isFinal: boolean): string {
  let text = "";
  for (const part of parts) {
    if (typeof part === "string") text += part;
    else if (part instanceof Placeholder) {
      if (!isFinal) part.onRead();
      text += part.text;
    } else if (!(part instanceof Promise)) {
      part.assertIntact();
      text += textOf(part, isFinal);
    }
  }
  return text;
}

/** Joins finished output. `isFinal` says that the text goes to its own visitor and no further. */
export function textOf(output: Output, isFinal: boolean): string {
  return output.parts === undefined ? output.text : partsText(output.parts, isFinal) + output.text;
}

export function isFinished(output: Output): boolean {
  if (output.parts === undefined) return true;
  return output.parts.every((part) => {
    if (typeof part === "string" || part instanceof Placeholder) return true;
    return !(part instanceof Promise) && !part.isOpen && isFinished(part);
  });
}

/** Whether anything but white space has been written so far. */
export function hasVisibleText(output: Output): boolean {
  if (/\S/.test(output.text)) return true;
  return (output.parts ?? []).some((part) => {
    if (typeof part === "string") return /\S/.test(part);
    if (part instanceof Placeholder) return part.text !== "";
    return !(part instanceof Promise) && hasVisibleText(part);
  });
}

/** Waits for every pending part, and gives the same parts with no promise among them. */
export async function finishedParts(output: Output): Promise<Part[]> {
  const finished: Part[] = [];
  for (const part of output.parts ?? []) {
    if (part instanceof Promise) {
      const promised = await part;
      for (const inner of await finishedParts(promised)) finished.push(inner);
      finished.push(promised.text);
      continue;
    }
    if (typeof part !== "string" && !(part instanceof Placeholder)) {
      if (part.isOpen) await part.closed();
      if (!isFinished(part)) await finishedParts(part);
    }
    finished.push(part);
  }
  return finished;
}
