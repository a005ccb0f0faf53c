import { MillraceError } from "@millrace/support";

/** A place in a template. Lines and columns count from 1. */
export interface TemplateLocation {
  /** The template's file, from the working directory. */
  readonly file: string;
  /** The line, from 1. */
  readonly line: number;
  /** The column, from 1. */
  readonly column: number;
  /** The numbered lines around the place, with a caret under the column. */
  readonly excerpt: string;
}

const LONGEST_CHAIN_IN_MESSAGE = 12;

const place = ({ file, line, column }: TemplateLocation): string => `${file}:${line}:${column}`;

/** A template threw. What it threw is the `cause`. */
export class TemplateError extends MillraceError implements TemplateLocation {
  /** The HTTP status of the cause, or 500. */
  override readonly status: number;
  /** What went wrong, without the place. */
  readonly reason: string;
  /** The template's file, from the working directory. */
  readonly file: string;
  /** The line, from 1. */
  readonly line: number;
  /** The column, from 1. */
  readonly column: number;
  /** The numbered lines around the place. */
  readonly excerpt: string;
  /** Where each calling template rendered the next, the nearest first. */
  readonly chain: readonly TemplateLocation[];

  constructor(reason: string, location: TemplateLocation, chain: readonly TemplateLocation[] = [], cause?: unknown) {
    const callers = chain.slice(0, LONGEST_CHAIN_IN_MESSAGE).map((caller) => `\nrendered from ${place(caller)}`);
    super(
      `${place(location)}: ${reason}\n${location.excerpt}${callers.join("")}`,
      cause === undefined ? {} : { cause },
    );
    this.status = cause instanceof MillraceError ? cause.status : 500;
    this.reason = reason;
    this.file = location.file;
    this.line = location.line;
    this.column = location.column;
    this.excerpt = location.excerpt;
    this.chain = chain;
  }
}

/** A template cannot be compiled. */
export class TemplateSyntaxError extends TemplateError {}

/** No template has the name, in the formats, locale and variants that were asked for. */
export class MissingTemplate extends MillraceError {}

/** The locals given to a template are not the ones that it declares. */
export class StrictLocalsError extends MillraceError {}

/** A slot was written after a streamed layout had sent it. */
export class SlotSentError extends MillraceError {}

/** Unwinds the templates of a render that has failed or whose client has left. */
export class RenderStopped extends MillraceError {
  constructor() {
    super("Rendering has stopped, because the client left or another template failed.");
  }
}
