import { isRecord, partialPathOf } from "@millrace/model";
import { ArgumentError, describeValue } from "@millrace/support";
import type { Scope } from "../frames/scope.js";
import { baseOf, folderOf } from "../lookup/file-names.js";
import type { Template } from "../lookup/template.js";

/** The names under which a partial gets its object, and in a collection its place. */
export interface LocalNames {
  readonly item: string;
  readonly counter: string;
  readonly iteration: string;
}

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

const defaultNames = new WeakMap<Template, LocalNames>();

function namesFrom(item: string, advice: string): LocalNames {
  if (typeof item !== "string" || !IDENTIFIER.test(item) || item === "__proto__") {
    throw new ArgumentError(`${describeValue(item)} cannot be the name of a local. ${advice}`);
  }
  return { item, counter: `${item}Counter`, iteration: `${item}Iteration` };
}

/** `_line_item` gets `lineItem`, unless `as` says otherwise. */
export function localNamesOf(template: Template, as: string | undefined): LocalNames {
  if (as !== undefined) return namesFrom(as, 'Give render an identifier, such as as: "item".');
  let names = defaultNames.get(template);
  if (names === undefined) {
    const item = baseOf(template.name)
      .slice(1)
      .replace(/[-_]+(.)/g, (_, letter: string) => letter.toUpperCase());
    names = namesFrom(item, `Rename ${template.file}, or name its local with the option as.`);
    defaultNames.set(template, names);
  }
  return names;
}

/** The partial of a record. Under `admin/posts`, a comment's is `admin/comments/comment`. */
export function partialNameFor(record: unknown, scope: Scope): string {
  if (!isRecord(record)) {
    throw new ArgumentError(
      `render cannot tell which partial shows ${describeValue(record)}. ` +
        'Name the partial, or pass a record: an instance of a class, or record("Post", row).',
    );
  }
  const path = partialPathOf(record);
  const namespace = folderOf(scope.lookup.prefixes[0] ?? "");
  if (namespace === "" || !path.includes("/")) return path;
  if (!scope.render.templates.settings.prefixPartialPathWithControllerNamespace) return path;
  const own = folderOf(folderOf(path)).split("/");
  const folders = namespace.split("/");
  const shared = folders.findIndex((folder, index) => folder === own[index]);
  return [...(shared === -1 ? folders : folders.slice(0, shared)), path].join("/");
}
