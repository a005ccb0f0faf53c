import { type TracingChannel, tracingChannel } from "node:diagnostics_channel";
import { andThen, type MaybePromise, toError } from "@millrace/support";
import type { Renewal } from "./caching/renewal.js";
import { findRescue } from "./chain/rescue.js";
import { finishAnswer, runChain } from "./chain/run.js";
import type { Controller, ControllerClass } from "./controller.js";
import type { ControllerEnvironment, RequestContext } from "./environment.js";
import { Exchange } from "./exchange.js";
import { planFor } from "./plan.js";
import { sendBuffered } from "./rendering/answers.js";
import { assertActionExists } from "./rendering/implicit.js";
import { Policy } from "./security/content-security-policy.js";
import { tellStreamingHandlers } from "./streaming/errors.js";

/** The message on the `millrace.action` tracing channel, which spans the callbacks, the action and its rendering. */
export interface ActionTrace {
  readonly controller: Controller;
  error?: unknown;
}

const actionChannel: TracingChannel<unknown, ActionTrace> = tracingChannel("millrace.action");

function giveUp(exchange: Exchange, thrown: unknown): never {
  const { response, visitor } = exchange;
  if (response.headersSent) throw thrown;
  response.reopen();
  visitor.discardChanges();
  // The policy was written for this controller's pages, not for the error page.
  Policy.removeHeaders(response);
  throw thrown;
}

function rescue(exchange: Exchange, thrown: unknown): MaybePromise<void> {
  const { controller, plan, response } = exchange;
  if (response.headersSent) {
    tellStreamingHandlers(exchange, toError(thrown));
    throw thrown;
  }
  const found = findRescue(plan.rescues, thrown);
  if (found === undefined) giveUp(exchange, thrown);
  if (response.isCommitted) {
    response.reopen();
    exchange.isPerformed = exchange.isSent = false;
  }
  exchange.skipsAfterActions = true;
  exchange.onPage = undefined;
  const answer = async (): Promise<void> => {
    await exchange.completionOf(found.rescue.handle(controller, found.error));
    await finishAnswer(exchange, 0);
    await sendBuffered(exchange);
  };
  return answer().catch((error: unknown) => giveUp(exchange, error));
}

function answer(exchange: Exchange): MaybePromise<void> {
  try {
    const running = runChain(exchange);
    const sending = running ? running.then(() => sendBuffered(exchange)) : sendBuffered(exchange);
    return sending?.then(undefined, (thrown: unknown) => rescue(exchange, thrown));
  } catch (thrown) {
    return rescue(exchange, thrown);
  }
}

function sendEarlyHints({ controller, environment, request, response }: Exchange): void {
  const { earlyHints } = environment.streaming;
  if (earlyHints === undefined || !request.isGet || request.format !== "html") return;
  response.earlyHints(typeof earlyHints === "function" ? earlyHints(controller) : earlyHints);
}

function start(exchange: Exchange): MaybePromise<void> {
  exchange.makeController();
  sendEarlyHints(exchange);
  if (!actionChannel.start.hasSubscribers && !actionChannel.asyncEnd.hasSubscribers) return answer(exchange);
  return actionChannel.tracePromise(async () => answer(exchange), { controller: exchange.controller });
}

/**
 * Answers a request with an action, and makes no promise unless something waits. It throws or rejects with
 * any error that no `rescueFrom` handled, even one that came after the headers had left.
 */
export function dispatch(
  environment: ControllerEnvironment,
  context: RequestContext,
  controllerClass: ControllerClass,
  action: string,
  renewal?: Renewal,
): MaybePromise<void> {
  const exchange = new Exchange(environment, context, planFor(controllerClass, environment), action);
  exchange.renewal = renewal;
  if (exchange.actionPlan.method === undefined) assertActionExists(exchange);
  const loading = exchange.visitor.load();
  return loading ? andThen(loading, () => start(exchange)) : start(exchange);
}
