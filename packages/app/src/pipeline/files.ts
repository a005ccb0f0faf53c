import { type Response, sendFile } from "@millrace/http";
import { andThen, type MaybePromise } from "@millrace/support";
import type { AppRequest } from "./app-request.js";

const IMMUTABLE = "public, max-age=31536000, immutable";

async function send(response: Response, file: string, cacheControl: string): Promise<boolean> {
  response.setHeader("cache-control", cacheControl);
  if (await sendFile(response, file, { precompressed: true })) return true;
  response.deleteHeader("cache-control");
  return false;
}

function sendPage({ app, request, response }: AppRequest): MaybePromise<boolean> {
  return andThen(app.environment.caching.pages.find(request), (page) => {
    if (page === undefined) return false;
    if (request.variesByAccept) response.vary("Accept");
    return send(response, page, "no-cache");
  });
}

/** Answers with an asset, a public file or a cached page, and tells whether there was one. */
export function sendStaticFile(incoming: AppRequest): MaybePromise<boolean> {
  const { app, request, response } = incoming;
  if (!request.isGet && !request.isHead) return false;
  const asset = app.assets.find(request.pathInfo);
  if (asset !== undefined) return send(response, asset, app.assets.isBuilt ? IMMUTABLE : "no-cache");
  const file = app.publicFolder.find(request.pathInfo);
  if (file !== undefined) return send(response, file, "no-cache");
  const { isOn, pages } = app.environment.caching;
  return isOn && pages.isInUse && sendPage(incoming);
}

/** For a path that no route takes: a file that has appeared since the app started. */
export function sendLateFile(incoming: AppRequest): MaybePromise<boolean> {
  const { app, request, response } = incoming;
  if (!request.isGet && !request.isHead) return false;
  const file = app.publicFolder.findUnlisted(request.pathInfo);
  return file === undefined ? app.environment.caching.isOn && sendPage(incoming) : send(response, file, "no-cache");
}
