import type { Request } from "./request/request.js";
import type { Response } from "./response/response.js";

/** A request as an app sees it, without what only the framework calls. */
export type PublicRequest = Omit<
  Request,
  "settings" | "assertWellFormed" | "readBody" | "keepUploadsUntil" | "releaseUploads" | "wrapBody" | "directHost"
>;

/** A response as an app sees it. The framework alone commits and sends it. */
export type PublicResponse = Pick<
  Response,
  | ("raw" | "status" | "headers" | "body" | "contentType" | "mediaType")
  | ("getHeader" | "hasHeader" | "setHeader" | "appendHeader" | "deleteHeader" | "vary" | "earlyHints")
  | ("expiresIn" | "expiresNow" | "noStore" | "mergeCacheControl" | "isPubliclyCacheable")
  | ("isCommitted" | "headersSent" | "isClosed" | "signal" | "error" | "onCommit" | "onEnd" | "tee")
>;
