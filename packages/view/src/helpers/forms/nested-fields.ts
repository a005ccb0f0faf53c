import { acceptsNestedAttributes, isPersisted, isRecord } from "@millrace/model";
import { ArgumentError, assertKnownOptions, isPlainObject, isThenable } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { later } from "../../context/view.js";
import { type Block, escapeHtml, joinMarkup, type Markup } from "../../markup/index.js";
import { isNil, takeBlock } from "../arguments.js";
import type { FormBuilder } from "./builder.js";
import type { BuilderOptions } from "./builder-options.js";
import { resolveScope } from "./field.js";
import { holderOf, objectOf, paramKeyOf } from "./models.js";
import { nameIn } from "./names.js";
import { dependingOn, isList, ownCopy } from "./values.js";

/** A call of `fieldsFor` or `fields`, whatever form its arguments took. */
export interface FieldsCall {
  name: string;
  object: unknown;
  options: BuilderOptions;
  block: Block<[FormBuilder]>;
  /** Whether the name was given, and so may be an association's. */
  isNamed: boolean;
}

export const BUILDER_OPTIONS = [
  "index",
  "namespace",
  "includeId",
  "skipDefaultIds",
  "allowMethodNamesOutsideObject",
  "builder",
];
const FIELDS_OPTIONS = new Set([...BUILDER_OPTIONS, "childIndex"]);

function fieldsCall(
  owner: string,
  name: unknown,
  model: unknown,
  options: object,
  block?: Block<[FormBuilder]>,
): FieldsCall {
  assertKnownOptions(options, FIELDS_OPTIONS, owner);
  if (!block) throw new ArgumentError(`${owner} needs a block, which is given the builder of the fields.`);
  if (typeof name === "string") return { name, object: model, options, block, isNamed: true };
  const object = objectOf(name ?? model);
  return { name: isNil(object) ? "" : paramKeyOf(object), object, options, block, isNamed: false };
}

/** Reads `(name or record, object?, options?, block)`. A plain object in second place is options, unless options follow. */
export function readFieldsFor(args: unknown[]): FieldsCall {
  const block = takeBlock<[FormBuilder]>(args);
  const [name, second, third] = args;
  const [model, options] = third === undefined && isPlainObject(second) ? [undefined, second] : [second, third];
  return fieldsCall("fieldsFor", name, model, ownCopy(options as object | undefined), block);
}

/** Reads `(scope?, { model, ...options }?, block)`. */
export function readFields(args: unknown[]): FieldsCall {
  const block = takeBlock<[FormBuilder]>(args);
  const [name, given] = isPlainObject(args[0]) ? [undefined, args[0]] : args;
  const { model, ...options } = ownCopy(given as object | undefined);
  return fieldsCall("fields", name, model, options, block);
}

type BuilderFactory = (name: string, object: unknown, options: BuilderOptions) => FormBuilder;

/** The fields inside one builder's `fieldsFor` calls. It numbers the children of each association across those calls. */
export class NestedFields {
  readonly #parent: FormBuilder;
  readonly #createBuilder: BuilderFactory;
  readonly #childCounts = new Map<string, number>();

  constructor(parent: FormBuilder, createBuilder: BuilderFactory) {
    this.#parent = parent;
    this.#createBuilder = createBuilder;
  }

  render(call: FieldsCall): Markup | null {
    const { template: view, objectName, object, options } = this.#parent;
    const [scope, owner, automaticIndex] = resolveScope({ view, objectName, object });
    const index = options.index ?? automaticIndex;
    const { builder, namespace, includeId, skipDefaultIds, allowMethodNamesOutsideObject, id } = options;
    const inherited = {
      builder,
      namespace,
      includeId,
      skipDefaultIds,
      allowMethodNamesOutsideObject,
      id,
      ...call.options,
    };
    if (
      call.isNamed &&
      owner &&
      [owner, holderOf(owner, `${call.name}_attributes`)].some((each) => acceptsNestedAttributes(each, call.name))
    ) {
      const name = nameIn(scope, `${call.name}_attributes`, index);
      return this.#association(name, Reflect.get(holderOf(owner, call.name), call.name), {
        ...call,
        options: inherited,
      });
    }
    const child = objectOf(call.object);
    let name = call.name === "" ? scope : nameIn(scope, call.name.replace(/\[\]$/, ""), index);
    if (call.name.endsWith("[]")) name += `[${resolveScope({ view, objectName: call.name, object: child })[2]}]`;
    return captureBlock(call.block, this.#createBuilder(name, child, { childIndex: index, ...inherited }));
  }

  #association(name: string, current: unknown, call: FieldsCall): Markup | null {
    const given = call.object ?? current;
    if (isThenable(given)) {
      return later(this.#parent.template, given, (loaded) =>
        this.#association(name, isThenable(current) ? loaded : current, { ...call, object: loaded ?? undefined }),
      );
    }
    if (isNil(given)) return null;
    if (!isList(given) && !isList(current) && isNil(call.options.childIndex)) return this.#child(name, given, call);
    const children = Array.from(isList(given) ? given : [given], (child) => {
      const childIndex = this.#nextIndex(name, call.options.childIndex);
      return this.#child(`${name}[${childIndex}]`, child, { ...call, options: { ...call.options, childIndex } });
    });
    return joinMarkup(children);
  }

  #nextIndex(name: string, chosen: BuilderOptions["childIndex"]): string | number {
    if (!isNil(chosen)) return typeof chosen === "function" ? chosen() : chosen;
    const index = this.#childCounts.get(name) ?? 0;
    this.#childCounts.set(name, index + 1);
    return index;
  }

  /** A saved record's fields are followed by its id, unless they hold it already. */
  #child(name: string, child: unknown, { options, block }: FieldsCall): Markup | null {
    const builder = this.#createBuilder(name, child, options);
    const content = captureBlock(block, builder);
    const isSaved = (isRecord(child) || isPlainObject(child)) && isPersisted(child);
    if (!content || !isSaved || options.includeId === false) return content;
    const idField = builder.hiddenField("id");
    const idName = ` name="${escapeHtml(builder.fieldName("id"))}"`;
    return joinMarkup(
      content,
      dependingOn(content, (html) => (html.includes(idName) ? null : idField)),
    );
  }
}
