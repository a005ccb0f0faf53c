import { isPersisted, isRecord } from "@millrace/model";
import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { hostOf, settingsOf, type View } from "../../context/view.js";
import type { Block, Markup } from "../../markup/index.js";
import { isNil, takeBlock } from "../arguments.js";
import { pathFor, type UrlTarget } from "../links/url-target.js";
import { domClass, domId } from "../tags/record-identifier.js";
import { createBuilder, type FormBuilder } from "./builder.js";
import type { BuilderOptions } from "./builder-options.js";
import type { FieldsOptions, FormForOptions, FormModel, FormWithOptions } from "./builder-types.js";
import { formElement } from "./form-element.js";
import { objectOf, paramKeyOf } from "./models.js";
import { inNamespace } from "./names.js";
import { BUILDER_OPTIONS, type FieldsCall, readFields, readFieldsFor } from "./nested-fields.js";
import type { FormSettings } from "./settings.js";
import { type Attributes, ownCopy, wireText } from "./values.js";

const ELEMENT_OPTIONS = [
  "id",
  "class",
  "data",
  "aria",
  "autocomplete",
  "enctype",
  "name",
  "novalidate",
  "rel",
  "role",
  "style",
  "target",
  "method",
  "multipart",
  "authenticityToken",
  "enforceUtf8",
  "remote",
];
const FORM_OPTIONS = ["url", "format", "html", "local", "skipEnforcingUtf8", ...BUILDER_OPTIONS, ...ELEMENT_OPTIONS];
const FORM_WITH_OPTIONS = new Set(["model", "scope", ...FORM_OPTIONS]);
const FORM_FOR_OPTIONS = new Set(["as", ...FORM_OPTIONS]);

function elementOptions(options: Attributes): Attributes {
  const attributes: Attributes = {};
  const given = Object.keys(options);
  for (const name of ELEMENT_OPTIONS) {
    if (given.includes(name) && options[name] !== undefined) attributes[name] = options[name];
  }
  if (options.local === false) attributes.remote = true;
  if (!isNil(options.skipEnforcingUtf8)) attributes.enforceUtf8 = !options.skipEnforcingUtf8;
  return Object.assign(attributes, ownCopy(options.html as object | undefined));
}

function modelPath(view: View, model: unknown, format: unknown): string {
  if (!isRecord(objectOf(model)) || !hostOf(view).routes) {
    const cause = hostOf(view).routes ? `${describeValue(objectOf(model))} has no route` : "this render has no routes";
    throw new ArgumentError(`The form needs a url, because ${cause}.`);
  }
  const path = pathFor(view, model as object);
  return isNil(format) ? path : path.replace(/(?=\?)|$/, () => `.${encodeURIComponent(wireText(format))}`);
}

function form(
  view: View,
  model: unknown,
  scope: unknown,
  options: Attributes,
  attributes: Attributes,
  block?: Block<[FormBuilder]>,
): Markup {
  const object = model === false ? undefined : objectOf(model);
  const name = wireText(scope ?? (isNil(object) ? "" : paramKeyOf(object)));
  const url = options.url ?? attributes.action ?? (isNil(object) ? undefined : modelPath(view, model, options.format));
  if (isRecord(object) && isPersisted(object)) attributes.method ??= "patch";
  const builderOptions = Object.assign({}, options, { id: attributes.id }) as BuilderOptions;
  const body = block && ((): Markup | null => captureBlock(block, createBuilder(view, name, object, builderOptions)));
  return formElement(view, url as UrlTarget | false, attributes, body);
}

function withLenientDefaults(view: View, options: BuilderOptions): void {
  options.allowMethodNamesOutsideObject ??= true;
  options.skipDefaultIds ??= !settingsOf<FormSettings>(view).formWithGeneratesIds;
}

/**
 * A form for a model, a scope or a URL. With no block it gives only the start tag and the hidden fields.
 * @example
 * <%= formWith({ model: post }, (form) => { %>
 *   <%= form.label("title") %> <%= form.textField("title") %> <%= form.submit() %>
 * <% }) %>
 */
export function formWith(this: View, block?: Block<[FormBuilder]>): Markup;
export function formWith<T = unknown, Builder = FormBuilder<T>>(
  this: View,
  options: FormWithOptions<T, Builder>,
  block?: Block<[Builder]>,
): Markup;
export function formWith(this: View, ...args: unknown[]): Markup {
  const block = takeBlock<[FormBuilder]>(args);
  const options = ownCopy(args[0] as object | undefined);
  assertKnownOptions(options, FORM_WITH_OPTIONS, "formWith (whose other attributes go in html)");
  if ("model" in options && isNil(options.model) && isNil(options.scope) && isNil(options.url)) {
    throw new ArgumentError(`formWith was given ${options.model} as its model. Pass a record, or a scope or a url.`);
  }
  withLenientDefaults(this, options);
  return form(this, options.model, options.scope, options, elementOptions(options), block);
}

function recordIdentity(object: unknown, { as, namespace }: Attributes): Attributes {
  if (!isRecord(object)) return {};
  const action = isPersisted(object) ? "edit" : "new";
  if (as) return { class: `${action}_${as}`, id: inNamespace(namespace, `${action}_${as}`) };
  return { class: domClass(object, action), id: inNamespace(namespace, domId(object, action)) };
}

/** Like `formWith`, but the form of a record gets a class and an id. A name stands for the assign of that name. */
export function formFor(this: View, name: string, block: Block<[FormBuilder]>): Markup;
export function formFor<Builder = FormBuilder>(
  this: View,
  name: string,
  options: FormForOptions<unknown, Builder>,
  block: Block<[Builder]>,
): Markup;
export function formFor<T>(this: View, record: FormModel<T>, block: Block<[FormBuilder<T>]>): Markup;
export function formFor<T, Builder = FormBuilder<T>>(
  this: View,
  record: FormModel<T>,
  options: FormForOptions<T, Builder>,
  block: Block<[Builder]>,
): Markup;
export function formFor(this: View, record: unknown, ...args: unknown[]): Markup {
  const block = takeBlock<[FormBuilder]>(args);
  const options = ownCopy(args[0] as object | undefined);
  assertKnownOptions(options, FORM_FOR_OPTIONS, "formFor (whose other attributes go in html)");
  if (!block) throw new ArgumentError("formFor needs a block, which is given the form's builder.");
  if (typeof record === "string")
    return form(this, false, options.as ?? record, options, elementOptions(options), block);
  const object = objectOf(record);
  if (!object) throw new ArgumentError(`formFor needs a record or a name, not ${describeValue(object)}.`);
  const attributes = { ...recordIdentity(object, options), ...elementOptions(options) };
  return form(this, record, options.as, options, attributes, block);
}

function fieldsWithoutForm(view: View, { name, object, options, block }: FieldsCall): Markup | null {
  return captureBlock(block, createBuilder(view, name, objectOf(object), options));
}

/** Gives a block a builder, without making a form. */
export function fieldsFor(this: View, name: string, block: Block<[FormBuilder]>): Markup | null;
export function fieldsFor<T extends object>(
  this: View,
  record: FormModel<T>,
  block: Block<[FormBuilder<T>]>,
): Markup | null;
export function fieldsFor<Builder = FormBuilder>(
  this: View,
  name: string,
  options: FieldsOptions<unknown, Builder>,
  block: Block<[Builder]>,
): Markup | null;
export function fieldsFor<T extends object, Builder = FormBuilder<T>>(
  this: View,
  record: FormModel<T>,
  options: FieldsOptions<T, Builder>,
  block: Block<[Builder]>,
): Markup | null;
export function fieldsFor<T>(
  this: View,
  name: string,
  object: T | null | undefined,
  block: Block<[FormBuilder<T>]>,
): Markup | null;
export function fieldsFor<T, Builder = FormBuilder<T>>(
  this: View,
  name: string,
  object: T | null | undefined,
  options: FieldsOptions<T, Builder>,
  block: Block<[Builder]>,
): Markup | null;
export function fieldsFor(this: View, ...args: unknown[]): Markup | null {
  return fieldsWithoutForm(this, readFieldsFor(args));
}

/** Like `fieldsFor`, with the record as the `model` option. */
export function fields(this: View, scope: string, block: Block<[FormBuilder]>): Markup | null;
export function fields<T, Builder = FormBuilder<T>>(
  this: View,
  options: FieldsOptions<T, Builder> & { model?: T },
  block: Block<[Builder]>,
): Markup | null;
export function fields<T, Builder = FormBuilder<T>>(
  this: View,
  scope: string,
  options: FieldsOptions<T, Builder> & { model?: T | null },
  block: Block<[Builder]>,
): Markup | null;
export function fields(this: View, ...args: unknown[]): Markup | null {
  const call = readFields(args);
  withLenientDefaults(this, call.options);
  return fieldsWithoutForm(this, call);
}
