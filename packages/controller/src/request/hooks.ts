import type { LayoutChoices } from "@millrace/caching";
import type { MaybePromise } from "@millrace/support";
import type { Page, PlaceholderKind } from "@millrace/view";
import type { ActionContext } from "./action-context.js";

/** Sends a page while it renders. */
export type Streamer = (context: ActionContext, page: Page) => MaybePromise<void>;

/**
 * The moments at which a feature joins a request, in the order in which they come. The object that has these
 * methods also holds the feature's state. Whoever joined last is called first, and the first to answer is heard.
 */
export interface RequestHooks {
  /** The controller exists, and no callback has run. */
  beforeCallbacks?(context: ActionContext): void;
  /** The action has returned, ahead of its rendering and of any after action. */
  actionReturned?(): void;
  /** A page is to be the answer. Gives what streams it, or `false` to have it buffered. `asked` is render's `stream`. */
  chooseStreamer?(context: ActionContext, asked: boolean | undefined): Streamer | false;
  /** The page has been found, and has not begun to render. */
  pageFound?(page: Page, choices: LayoutChoices): void;
  /** A template needs the token or the nonce. `null` says that there is none, and `undefined` leaves it to others. */
  fillPlaceholder?(kind: PlaceholderKind): string | null | undefined;
  /** The last moment to set a header, or to refuse the answer by throwing. */
  beforeHeaders?(context: ActionContext): void;
  /** An error has left the callbacks, and `rescueFrom` has not yet seen it. */
  failed?(context: ActionContext, error: Error): void;
  /** Nothing rescued the error, so the app's error page will be sent. */
  beforeErrorPage?(context: ActionContext): void;
}
