import { HOLE, parseDraft } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";
import { addAssists } from "./assists.js";
import { isPartial, type Listing, withPlainLineEnds } from "./catalog.js";
import type { Checking } from "./checking.js";
import { checkDates } from "./dates.js";
import { Edits } from "./edits.js";
import { type Meanings, resolveNames } from "./names.js";
import { type Finding, Output, type Range } from "./output.js";
import { checkRenders } from "./renders.js";
import { excuseDeclarations, markStatements } from "./statements.js";
import type { Surroundings } from "./surroundings.js";
import { combinedUsage, usageIn } from "./usage.js";

export interface TranslateOptions {
  readonly surroundings: Surroundings;
  /** The specifier of the module that holds the shared types. */
  readonly sharedTypes: string;
  /** Adds what completion and navigation need. It changes no error. */
  readonly isForEditor: boolean;
}

const rangeOf = ({ text, offset }: { text: string; offset: number }): Range => ({
  start: offset,
  end: offset + text.length,
});

function thisTypeOf({ context, usage, draft }: Checking): string {
  const own = draft.directives.thisType ? "$Declared" : context.thisType;
  if (!draft.directives.thisType && !context.isOwned) return `${own} & { [field: string]: any }`;
  const fields = [...usage.fields].map((name) => `${name}: any;`).join(" ");
  return fields === "" ? own : `${own} & Omit<{ ${fields} }, keyof ${own}>`;
}

/** The imports and the directives, which must stand outside the template's function. */
function writeDeclarations({ draft, edits, output, surroundings }: Checking): void {
  const { locals, thisType } = draft.directives;
  for (const node of draft.root.body!.body.filter((each) => (each as Node).type === "ImportDeclaration")) {
    edits.copy(node);
    output.scaffold("\n");
    edits.replace(node, ";");
  }
  if (thisType) {
    const imports = output.text;
    // A controller or a mailer can be named without being imported.
    for (const name of new Set(thisType.text.match(/\w+/g))) {
      const owner = surroundings.ownerNamed(name);
      if (owner && !new RegExp(`\\b${name}\\b`).test(imports)) output.scaffold(`type ${name} = ${owner.thisType};\n`);
    }
    output.scaffold("type $Declared = ");
    output.copy(rangeOf(thisType));
    output.insert("\n;", rangeOf(thisType));
  }
  output.scaffold("export type Locals = ");
  if (locals) output.copy(rangeOf(locals));
  else output.scaffold("Record<string, any>");
}

function writeOpening(checking: Checking, { untyped }: Meanings, sharedTypes: string): void {
  const { context, draft, output } = checking;
  const used = new Set([...draft.freeNames].map(({ name }) => name));
  const locals = [...(draft.directives.locals?.names ?? [])].filter((name) => used.has(name));
  const thisType = thisTypeOf(checking);
  const controller = used.has("controller") && !context.isMailer ? `{ controller: ${thisType} } & ` : "";
  output.scaffold(`
import * as $app from ${JSON.stringify(sharedTypes)};
declare let $$text: unknown, $$print: unknown, $$raw: unknown, ${HOLE}: any;
declare const $view: ${controller}$app.${context.viewType};
(async function (this: ${thisType}, $locals: Locals) {
let { ${locals.join(", ")} } = $locals;
${[...untyped.keys()].map((name) => `let ${name}: any;\n`).join("")}`);
}

/** A template as a TypeScript module. `millrace check` and editors both get their errors from it. */
export function translate(source: string, listing: Listing, options: TranslateOptions): Output {
  const { surroundings } = options;
  const draft = parseDraft(withPlainLineEnds(source), isPartial(listing.name));
  const output = new Output(source);
  const edits = new Edits(draft, output);
  const broken = draft.brokenTags.map(({ start, value }) => ({ start, end: start + value.length + 1 }));
  for (const range of broken) output.quieten(range);
  const findings: Finding[] = [];
  if (draft.problem) {
    const { offset, message } = draft.problem;
    findings.push({ start: offset, end: offset + /^(?:[\w$]+|.?)/u.exec(source.slice(offset))![0].length, message });
  }
  const context = surroundings.contextOf(listing, draft.directives.thisType?.text);
  const checking: Checking = {
    surroundings,
    listing,
    draft,
    context,
    isShared: !context.isOwned || isPartial(listing.name),
    usage: combinedUsage([surroundings.usage, usageIn(draft.nodes)]),
    edits,
    output,
    partialNames: new Map(),
    report(node, message) {
      const range = edits.rangeOf(node);
      if (!broken.some(({ start, end }) => range.start >= start && range.start < end))
        findings.push({ ...range, message });
    },
  };
  const meanings = resolveNames(checking);
  markStatements(checking);
  excuseDeclarations(checking);
  checkRenders(checking);
  checkDates(checking, meanings);
  if (options.isForEditor) addAssists(checking, meanings);

  writeDeclarations(checking);
  writeOpening(checking, meanings, options.sharedTypes);
  edits.writeBody();
  output.scaffold("\n});\n");
  for (const finding of findings) output.report(finding);
  return output;
}
