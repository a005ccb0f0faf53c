import { type IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import { Socket } from "node:net";
import { Request, Response } from "@millrace/http";
import type { ControllerEnvironment, RoutedRequest } from "./environment.js";

interface UnsentRequest {
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly isSecure: boolean;
  readonly basePath?: string;
  readonly address?: string | undefined;
}

/** A GET that no client sent, and whose response goes nowhere. */
export function unsentRequest(environment: ControllerEnvironment, given: UnsentRequest): RoutedRequest {
  const { url, headers, isSecure, basePath, address } = given;
  const socket = Object.defineProperties(new Socket(), {
    encrypted: { value: isSecure },
    remoteAddress: { value: address },
  });
  const raw = Object.assign(new IncomingMessage(socket), { method: "GET", url, headers });
  const request = new Request(raw, environment.http, { basePath });
  const response = new Response(new ServerResponse(raw), request);
  return {
    request,
    response,
    logger: environment.logger,
    controller: undefined,
    reportError: environment.http.reportError,
  };
}
