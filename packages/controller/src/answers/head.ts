import { ANY_FORMAT, type Status } from "@millrace/http";
import type { UrlTarget } from "@millrace/router";
import { assertNotFromRequest } from "@millrace/support";
import type { ActionContext } from "../request/action-context.js";
import { assertUnanswered, recordBody } from "./answers.js";
import { locationOf } from "./location.js";

/** Any other key is a header: `retryAfter` gives `Retry-After`. */
export interface HeadOptions {
  /** The Location header: a URL, a record or URL options. */
  location?: UrlTarget | undefined;
  /** A media type or a format's name. Default: the request's format. */
  contentType?: string | undefined;
  [header: string]: UrlTarget | number | undefined;
}

const headerName = (key: string): string => key.replace(/(?<=[a-z\d])(?=[A-Z])|_/g, "-");

export function head(context: ActionContext, status: Status, options: HeadOptions = {}): void {
  assertUnanswered(context, "head");
  assertNotFromRequest(options, "head");
  const { request, response } = context;
  const { formats } = request.settings;
  const { location, contentType, ...headers } = options;
  response.status = status;
  for (const [key, value] of Object.entries(headers)) {
    if (value !== undefined) response.setHeader(headerName(key), value as string);
  }
  if (location !== undefined) response.setHeader("location", locationOf(context, location));
  const [requested = ANY_FORMAT] = request.formats;
  const type = contentType ?? response.mediaType ?? (requested === ANY_FORMAT ? "html" : requested);
  if (!type.includes("/")) formats.assertKnown(type);
  response.setHeader("content-type", formats.typeOf(type) ?? type);
  recordBody(context, "");
}
