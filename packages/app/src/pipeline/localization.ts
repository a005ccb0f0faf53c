// Lets a model that is used in an action read dates in the request's time zone, and speak its language.
import { contextOf } from "@millrace/controller";
import { addLocalizationSource } from "@millrace/model";
import { catalogOf } from "@millrace/view";
import { currentPromiseOwner } from "../server/rejections.js";
import type { AppRequest } from "./app-request.js";

addLocalizationSource(() => {
  const controller = (currentPromiseOwner() as AppRequest | undefined)?.controller;
  if (controller === undefined) return undefined;
  const { environment, locale, timeZone } = contextOf(controller);
  return { translator: catalogOf(environment.engine.settings).translator(locale), timeZone };
});
