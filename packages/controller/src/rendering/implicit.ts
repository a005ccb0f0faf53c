import { didYouMean } from "@millrace/support";
import { ActionNotFoundError, UnknownFormatError } from "../errors.js";
import type { Exchange } from "../exchange.js";
import { head } from "./head.js";
import { lookupFor } from "./pages.js";
import { render } from "./render.js";

/** An action without a method is only its template. */
export function assertActionExists(exchange: Exchange): void {
  const { action, plan } = exchange;
  if (lookupFor(exchange).existsInAnyFormat(action, false)) return;
  throw new ActionNotFoundError(
    `${plan.members.className} has no action "${action}".` +
      (didYouMean(action, plan.members.appNames) ||
        ` Add the method, or the template ${plan.path}/${action}.html.ets.`),
  );
}

/** Answers for an action that did not: with its template, or else with 204 unless a browser wants a page. */
export function renderImplicitly(exchange: Exchange): void {
  const { action, plan, request } = exchange;
  const lookup = lookupFor(exchange);
  if (lookup.find(action, false)) return render(exchange);
  const wantsPage = request.isGet && request.formats[0] === "html" && !request.isXhr;
  if (!wantsPage && !lookup.existsInAnyFormat(action, false)) return head(exchange, 204);
  throw new UnknownFormatError(
    `${plan.path}#${action} gave no answer, and has no template for the formats ${lookup.formats.join(", ")}. ` +
      `Create ${plan.path}/${action}.${lookup.formats[0]}.ets, or call render, redirectTo or head.`,
  );
}
