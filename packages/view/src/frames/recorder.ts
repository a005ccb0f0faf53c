import type { Template } from "../lookup/template.js";
import { type Output, Placeholder, type PlaceholderShape } from "../markup/parts.js";
import { Frame } from "./frame.js";
import { insertInOrder } from "./positions.js";
import type { Render } from "./render.js";
import type { SlotWrite, SlotWriteMode } from "./slots.js";

export type RecordedPart = string | PlaceholderShape;

/** Rendered output with nothing of its visitor in it. It survives JSON. */
export interface Recording {
  readonly parts: readonly RecordedPart[];
  readonly slots: readonly {
    readonly name: string;
    readonly mode: SlotWriteMode;
    readonly parts: readonly RecordedPart[];
  }[];
  /** The name and digest of each template that took part. */
  readonly templates: readonly (readonly [name: string, digest: string])[];
}

/** Called exactly once, and must not throw. `null` means that the output must not be stored. */
export type OnRecorded = (recording: Recording | null) => void;

const UNFINISHED = Symbol("unfinished");
const SPOILED = Symbol("spoiled");

function collect(output: Output, into: RecordedPart[]): typeof UNFINISHED | typeof SPOILED | undefined {
  for (const part of [...(output.parts ?? []), output.text]) {
    if (typeof part === "string") {
      if (typeof into.at(-1) === "string") into[into.length - 1] += part;
      else if (part !== "") into.push(part);
    } else if (part instanceof Placeholder) into.push(part.shape);
    else if (part instanceof Promise || part.isOpen) return UNFINISHED;
    else if (part instanceof Frame && (part.progress?.error || part.progress?.isTruncated)) return SPOILED;
    else {
      const obstacle = collect(part, into);
      if (obstacle) return obstacle;
    }
  }
  return undefined;
}

/** Gathers what the frames under one cache block, view or page do besides printing. */
export class Recorder {
  readonly #outer: Recorder | undefined;
  readonly #templates = new Map<string, string>();
  readonly #writes: SlotWrite[] = [];
  readonly #render: Render;
  readonly onRecorded: OnRecorded;
  output: Frame | undefined;
  #isSpoiled = false;

  constructor(render: Render, outer: Recorder | undefined, onRecorded: OnRecorded) {
    this.#render = render;
    this.#outer = outer;
    this.onRecorded = onRecorded;
  }

  use(template: Template): void {
    if (!template.isInline) this.useDigest(template.name, this.#render.templates.index.digestOf(template.name));
  }

  useDigest(name: string, digest: string): void {
    this.#templates.set(name, digest);
    this.#outer?.useDigest(name, digest);
  }

  noteWrite(write: SlotWrite): void {
    insertInOrder(this.#writes, write);
    this.#outer?.noteWrite(write);
  }

  isWithin(other: Recorder | undefined): boolean {
    return this === other || (this.#outer?.isWithin(other) ?? false);
  }

  spoil(): void {
    this.#isSpoiled = true;
    this.#outer?.spoil();
  }

  /** `undefined` while markup that came from outside the recording is still pending. */
  snapshot(privateValues: ReadonlySet<string>): Recording | null | undefined {
    if (this.#isSpoiled || this.output === undefined) return null;
    const lists: RecordedPart[][] = [];
    for (const output of [this.output.toMarkup(), ...this.#writes.map((write) => write.content)]) {
      const parts: RecordedPart[] = [];
      const obstacle = collect(output, parts);
      if (obstacle) return obstacle === SPOILED ? null : undefined;
      for (const value of [...privateValues, ...(this.#render.host.exposedSecrets ?? [])]) {
        if (parts.some((part) => typeof part === "string" && part.includes(value))) return null;
      }
      lists.push(parts);
    }
    const slots = this.#writes.map(({ name, mode }, index) => ({ name, mode, parts: lists[index + 1]! }));
    return { parts: lists[0]!, slots, templates: [...this.#templates] };
  }
}

/** The open recorders of a render. */
export class Recordings {
  readonly #render: Render;
  readonly #open = new Set<Recorder>();
  readonly #privateValues = new Set<string>();

  constructor(render: Render) {
    this.#render = render;
  }

  open(outer: Recorder | undefined, onRecorded: OnRecorded): Recorder {
    const recorder = new Recorder(this.#render, outer, onRecorded);
    this.#open.add(recorder);
    return recorder;
  }

  /** Hands over the recording of `output` as soon as everything in it has finished. */
  finishWith(recorder: Recorder, output: Frame): void {
    recorder.output = output;
    output.whenSettled(() => {
      const recording = this.#open.has(recorder) ? recorder.snapshot(this.#privateValues) : undefined;
      if (recording !== undefined) this.#finish(recorder, recording);
    });
  }

  discard(recorder: Recorder): void {
    this.#finish(recorder, null);
  }

  finishAll(): void {
    for (const recorder of this.#open) {
      this.#finish(recorder, this.#render.isStopped ? null : (recorder.snapshot(this.#privateValues) ?? null));
    }
  }

  /** A visitor's value has become plain text, where no cache could find it to replace it. */
  notePrivateValue(value: string | null): void {
    if (value) this.#privateValues.add(value);
    for (const recorder of this.#open) recorder.spoil();
  }

  #finish(recorder: Recorder, recording: Recording | null): void {
    if (this.#open.delete(recorder)) recorder.onRecorded(recording);
  }
}
