import type { Draft } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";
import type { Listing } from "./catalog.js";
import type { Edits } from "./edits.js";
import type { Output } from "./output.js";
import type { Surroundings, TemplateContext } from "./surroundings.js";
import type { Usage } from "./usage.js";

/** One template, on its way to being TypeScript. */
export interface Checking {
  readonly surroundings: Surroundings;
  readonly listing: Listing;
  readonly draft: Draft;
  readonly context: TemplateContext;
  /** Whether other controllers than its own may render it. */
  readonly isShared: boolean;
  /** The app's, with that of the template as it is now. */
  readonly usage: Usage;
  readonly edits: Edits;
  readonly output: Output;
  /** Each string that names a partial, and the partial if there is one. */
  readonly partialNames: Map<Node, Listing | undefined>;
  report(node: Node, message: string): void;
}
