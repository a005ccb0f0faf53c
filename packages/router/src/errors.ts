import { MillraceError } from "@millrace/support";

/** A route was declared in a way that cannot work. */
export class RouteDefinitionError extends MillraceError {}

/** No URL can be made from what a helper was given. */
export class UrlGenerationError extends MillraceError {}

export class InvalidPathError extends MillraceError {
  override readonly status: number = 400;
}

export class PathTooLongError extends MillraceError {
  override readonly status: number = 414;
}
