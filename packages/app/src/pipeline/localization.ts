// Lets a model that is used in an action read dates in the request's time zone, and speak its language.
import { exchangeOf } from "@millrace/controller";
import { addLocalizationSource } from "@millrace/model";
import { catalogOf } from "@millrace/view";
import { currentPromiseOwner } from "../server/rejections.js";
import type { Cycle } from "./cycle.js";

addLocalizationSource(() => {
  const controller = (currentPromiseOwner() as Cycle | undefined)?.controller;
  if (controller === undefined) return undefined;
  const { environment, locale, timeZone } = exchangeOf(controller);
  return { translator: catalogOf(environment.engine.settings).translator(locale), timeZone };
});
