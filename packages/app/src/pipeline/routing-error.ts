import { NotFoundError } from "@millrace/http";

/** No route matches the request. */
export class RoutingError extends NotFoundError {}
