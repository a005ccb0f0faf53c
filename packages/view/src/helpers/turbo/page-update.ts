import { isThenable } from "@millrace/support";
import { later, type View } from "../../context/view.js";
import { joinMarkup, type Markup } from "../../markup/index.js";
import { TurboStreams } from "./stream.js";

/** The function of `render({ update })`. Each action it calls on `page` joins the response. It may be `async`. */
export type PageUpdate = (page: TurboStreams, view: View) => unknown;

/** Makes a page update into something that `render` takes as `renderable`. */
export function pageUpdate(update: PageUpdate): { renderIn(view: View): Markup } {
  return {
    renderIn(view: View): Markup {
      const actions: Markup[] = [];
      const result = update(new TurboStreams(view, (action) => actions.push(action)), view);
      return isThenable(result) ? later(view, result, () => joinMarkup(actions)) : joinMarkup(actions);
    },
  };
}
