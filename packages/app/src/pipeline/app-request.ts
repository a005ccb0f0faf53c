import type { IncomingMessage, ServerResponse } from "node:http";
import type { Controller, RoutedRequest } from "@millrace/controller";
import { Request, Response, type ResponseEnd } from "@millrace/http";
import type { RouteInfo } from "@millrace/router";
import { toError } from "@millrace/support";
import type { Logger } from "pino";
import { type ErrorContext, errorFields } from "../logging/reporter.js";
import type { AppParts } from "../parts.js";
import type { PromiseOwner } from "../server/rejections.js";
import { logRequest } from "./request-line.js";

const DEEPEST_CAUSE = 10;

/** One request on its way through the app. */
export class AppRequest implements RoutedRequest, PromiseOwner {
  readonly app: AppParts;
  request: Request;
  response: Response;
  controller: Controller | undefined = undefined;
  route: RouteInfo | undefined = undefined;
  /** The visitor's mistake for which the request was refused. */
  refusal: Error | undefined = undefined;
  isLogged = true;
  /** What a host such as Express does with a request that no route takes. */
  readonly pass: (() => void) | undefined;
  #logger: Logger | undefined = undefined;
  #known: Set<unknown> | undefined = undefined;
  #rejections: Map<Promise<unknown>, unknown> | undefined = undefined;

  constructor(app: AppParts, raw: IncomingMessage, rawResponse: ServerResponse, pass: (() => void) | undefined) {
    this.app = app;
    this.pass = pass;
    this.request = new Request(raw, app.environment.http);
    this.response = new Response(rawResponse, this.request);
    this.#watchEnd();
  }

  get logger(): Logger {
    this.#logger ??= this.app.logger.child({ requestId: this.request.requestId });
    return this.#logger;
  }

  /** Reads the request afresh, once middleware has rewritten it. */
  restart(): void {
    const { request, response } = this;
    this.request = new Request(request.raw, request.settings);
    this.response = new Response(response.raw, this.request);
    this.#watchEnd();
  }

  reportError(error: Error): void {
    this.report(error, "stream");
  }

  /** Tells the reporter once. The first error of a request is in its own log line, and each other gets one. */
  report(error: Error, source: ErrorContext["source"]): void {
    if (this.#known?.has(error)) return;
    const isInRequestLine = this.#known === undefined && source !== "promise" && this.response.error === error;
    this.noteHandled(error);
    if (!isInRequestLine)
      this.logger.error(
        errorFields(error),
        source === "promise" ? "A promise was rejected, and nothing awaited it" : "An error followed",
      );
    const { controller, request } = this;
    this.app.report(error, { source, request, controller, action: controller?.actionName });
  }

  /** Keeps an error, and what caused it, from being reported again as a promise's rejection. */
  noteHandled(error: Error): void {
    this.#known ??= new Set();
    let cause: unknown = error;
    for (let depth = 0; cause !== undefined && depth < DEEPEST_CAUSE; depth++) {
      this.#known.add(cause);
      cause = (cause as Error | null)?.cause;
    }
  }

  /** Whether an error says no more than that the visitor has left. */
  isDeparture(error: Error): boolean {
    const isAbort = (each: unknown): boolean => (each as Error | null | undefined)?.name === "AbortError";
    const isReset = (error as { code?: unknown }).code === "ECONNRESET" && this.request.raw.errored === error;
    return (
      this.response.isClosed && !this.response.raw.writableEnded && (isAbort(error) || isAbort(error.cause) || isReset)
    );
  }

  /** A template may still await the promise, so the verdict waits for the end of the response. */
  rejected(promise: Promise<unknown>, reason: unknown): void {
    this.#rejections ??= new Map();
    this.#rejections.set(promise, reason);
    const judge = (): void => {
      if (!this.#rejections!.delete(promise) || this.#known?.has(reason)) return;
      const error = toError(reason);
      if (!this.isDeparture(error)) this.report(error, "promise");
    };
    // Node tells of a late handler only after the current turn's other work.
    this.response.onEnd(() => void setImmediate(judge));
  }

  handled(promise: Promise<unknown>): void {
    this.#rejections?.delete(promise);
  }

  #watchEnd(): void {
    const { request, response } = this;
    response.setHeader("x-request-id", request.requestId);
    response.onEnd((end: ResponseEnd) => {
      if (this.response === response && this.isLogged) logRequest(this, end);
    });
  }
}
