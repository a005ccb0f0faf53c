import { callOf, unwrap } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";
import type { Checking } from "./checking.js";
import type { Meanings } from "./names.js";
import { keyOf } from "./usage.js";

function mayHaveDefault(options: Node | undefined): boolean {
  if (options === undefined) return false;
  const object = unwrap(options);
  return (
    object.type !== "ObjectExpression" || object.properties.some((each) => (keyOf(each) ?? "default") === "default")
  );
}

/** `l` throws for a missing date unless it has a default, which its own type does not say. */
export function checkDates({ edits }: Checking, { helpers }: Meanings): void {
  for (const node of helpers) {
    const [date, options] = node.name === "l" || node.name === "localize" ? (callOf(node)?.arguments ?? []) : [];
    if (date && date.type !== "SpreadElement" && !mayHaveDefault(options))
      edits.wrap(date, `$app.dateFor($view.${node.name})(`, ")");
  }
}
