// The order of a request to an action. Features join it at the moments that request/hooks.ts names.
import { tracingChannel } from "node:diagnostics_channel";
import type { MaybePromise } from "@millrace/support";
import { sendBuffered } from "../answers/answers.js";
import { assertActionExists } from "../answers/implicit.js";
import type { ActionContext } from "../request/action-context.js";
import { ChainRun } from "./chain-run.js";
import { rescueError } from "./rescue.js";

const actionChannel = tracingChannel<unknown, { controller: object }>("millrace.action");

/**
 * Answers a request with an action, and makes no promise unless something waits. It throws or rejects with
 * any error that no `rescueFrom` handled, even one that came after the headers had left.
 */
export function dispatch(context: ActionContext): MaybePromise<void> {
  if (context.actionDefinition.method === undefined) assertActionExists(context);
  // 1. The session is loaded, so that reading it never waits.
  const loading = context.sessionState.load();
  return loading ? loading.then(() => start(context)) : start(context);
}

function start(context: ActionContext): MaybePromise<void> {
  // 2. The controller is made, and its fields with it.
  context.makeController();
  for (const hooks of context.hooks) hooks.beforeCallbacks?.(context);
  if (!actionChannel.start.hasSubscribers && !actionChannel.asyncEnd.hasSubscribers) return run(context);
  return actionChannel.tracePromise(async () => run(context), { controller: context.controller });
}

function run(context: ActionContext): MaybePromise<void> {
  const chain = new ChainRun(context);
  try {
    // 3. Before actions, any cache, the action, its rendering, after actions. A streamed answer is sent in here.
    const running = chain.from(0);
    // 4. Any other answer is sent now.
    const sending = running ? running.then(() => sendBuffered(context)) : sendBuffered(context);
    // 5. An error from either step goes to `rescueFrom`.
    return sending?.then(undefined, (thrown: unknown) => rescueError(chain, thrown));
  } catch (thrown) {
    return rescueError(chain, thrown);
  }
}
