import { MillraceError } from "@millrace/support";

/** `render`, `redirectTo`, `head` or a download was called when the request already had its answer. */
export class DoubleRenderError extends MillraceError {}

/** A class macro or a route names something that the controller does not have. */
export class ControllerDefinitionError extends MillraceError {}

/** A route leads to an action with neither a method nor a template. */
export class ActionNotFoundError extends MillraceError {
  /** Left unrescued, it answers 404. */
  override readonly status: number = 404;
}

/** The action has no answer in a format that the request accepts. */
export class UnknownFormatError extends MillraceError {
  /** Left unrescued, it answers 406. */
  override readonly status: number = 406;
}

/** A redirect would leave this host, or its target is not a usable URL. */
export class UnsafeRedirectError extends MillraceError {}

/** `sendFile` was given a path that is not a readable file. */
export class MissingFileError extends MillraceError {}

/** A JSONP callback is not a JavaScript name. */
export class InvalidCallbackError extends MillraceError {
  override readonly status: number = 400;
}

/** A stream sent nothing for longer than `streaming.deadline`. */
export class StreamDeadlineError extends MillraceError {
  /** Left unrescued, it answers 504. */
  override readonly status: number = 504;
}

/** A `text` function kept writing to a client that was not reading. */
export class OutputOverflowError extends MillraceError {}
