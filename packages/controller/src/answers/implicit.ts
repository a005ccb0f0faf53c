import { didYouMean } from "@millrace/support";
import { ActionNotFoundError, UnknownFormatError } from "../errors.js";
import type { ActionContext } from "../request/action-context.js";
import { head } from "./head.js";
import { lookupFor } from "./pages.js";
import { render } from "./render.js";

/** An action without a method is only its template. */
export function assertActionExists(context: ActionContext): void {
  const { action, definition } = context;
  if (lookupFor(context).existsInAnyFormat(action, false)) return;
  throw new ActionNotFoundError(
    `${definition.members.className} has no action "${action}".` +
      (didYouMean(action, definition.members.appNames) ||
        ` Add the method, or the template ${definition.path}/${action}.html.ets.`),
  );
}

/** Answers for an action that did not: with its template, or else with 204 unless a browser wants a page. */
export function renderImplicitly(context: ActionContext): void {
  const { action, definition, request } = context;
  const lookup = lookupFor(context);
  if (lookup.find(action, false)) return render(context);
  const wantsPage = request.isGet && request.formats[0] === "html" && !request.isXhr;
  if (!wantsPage && !lookup.existsInAnyFormat(action, false)) return head(context, 204);
  throw new UnknownFormatError(
    `${definition.path}#${action} gave no answer, and has no template for the formats ${lookup.formats.join(", ")}. ` +
      `Create ${definition.path}/${action}.${lookup.formats[0]}.ets, or call render, redirectTo or head.`,
  );
}
