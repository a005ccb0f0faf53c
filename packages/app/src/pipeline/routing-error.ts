import { MillraceError } from "@millrace/support";

/** No route matches the request. */
export class RoutingError extends MillraceError {
  override readonly status: number = 404;
}
