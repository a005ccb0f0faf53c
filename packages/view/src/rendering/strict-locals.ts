import { didYouMean } from "@millrace/support";
import type { StrictLocals } from "../compiler/directives.js";
import type { Locals } from "../context/render-options.js";
import { StrictLocalsError } from "../errors.js";

export function checkLocals(declared: StrictLocals, locals: Locals): void {
  for (const name of declared.required) {
    if (name in locals) continue;
    throw new StrictLocalsError(
      `The local "${name}" is missing. Pass it to render, or declare it as optional: ${name}?.`,
    );
  }
  if (declared.allowsOthers) return;
  for (const name in locals) {
    if (declared.names.has(name)) continue;
    const hint = didYouMean(name, declared.names) || " Add it to the locals comment, or do not pass it.";
    throw new StrictLocalsError(`The local "${name}" is not declared.${hint}`);
  }
}
