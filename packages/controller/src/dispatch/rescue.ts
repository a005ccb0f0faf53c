import { type MaybePromise, toError } from "@millrace/support";
import { sendBuffered, withdrawAnswer } from "../answers/answers.js";
import { findRescue } from "../chain/rescue.js";
import type { ActionContext } from "../request/action-context.js";
import type { ChainRun } from "./chain-run.js";

function giveUp(context: ActionContext, thrown: unknown): never {
  if (context.response.headersSent) throw thrown;
  context.response.reopen();
  context.sessionState.discardChanges();
  for (const hooks of context.hooks) hooks.beforeErrorPage?.(context);
  throw thrown;
}

/** Has the controller's `rescueFrom` answer an error, or readies the response for the app's error page and throws. */
export function rescueError(chain: ChainRun, thrown: unknown): MaybePromise<void> {
  const { context } = chain;
  const { actionDefinition, controller, response } = context;
  for (const hooks of context.hooks) hooks.failed?.(context, toError(thrown));
  const found = response.headersSent ? undefined : findRescue(actionDefinition, thrown);
  if (found === undefined) giveUp(context, thrown);
  if (response.isCommitted) withdrawAnswer(context);
  const answer = async (): Promise<void> => {
    await context.completionOf(found.handle(controller, found.error));
    await chain.halt();
    await sendBuffered(context);
  };
  return answer().catch((error: unknown) => giveUp(context, error));
}
