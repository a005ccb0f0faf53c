import { underscore } from "@millrace/model";
import { settingsOf, type View } from "../../context/view.js";
import type { Block, Markup } from "../../markup/index.js";
import type { BuilderOptions, FormBuilderClass } from "./builder-options.js";
import type { FieldsOptions, FormModel } from "./builder-types.js";
import { resolveScope } from "./field.js";
import { FieldBuilder } from "./field-builder.js";
import {
  type FieldIdOptions,
  type FieldNameOptions,
  fieldId,
  fieldName,
  type NameParts,
  splitNameParts,
} from "./names.js";
import { type FieldsCall, NestedFields, readFields, readFieldsFor } from "./nested-fields.js";
import type { FormSettings } from "./settings.js";
import type { ChildOf, FieldIndex, FieldName } from "./types.js";

/** What the block of `formWith`, `formFor`, `fields` and `fieldsFor` is given. Extend it to make your own. */
export class FormBuilder<T = unknown> extends FieldBuilder<T> {
  /** The first part of each field's name, such as `post` or `post[comments_attributes][0]`. */
  readonly objectName: string;
  /** The record that the fields show. */
  readonly object: T;
  /** The view, through which a custom builder calls other helpers. */
  readonly template: View;
  /** The options of the call that made this builder. */
  readonly options: Readonly<BuilderOptions>;
  #nested: NestedFields | undefined;

  constructor(objectName: string, object: T, template: View, options: BuilderOptions) {
    const { index, namespace, skipDefaultIds, allowMethodNamesOutsideObject } = options;
    super({ view: template, objectName, object, index, namespace, skipDefaultIds, allowMethodNamesOutsideObject });
    this.objectName = objectName;
    this.object = object;
    this.template = template;
    this.options = options;
  }

  /** The form's id, for the `form` attribute of a control outside it. */
  get id(): string | undefined {
    return this.options.id ?? undefined;
  }

  /** The `index` option, or a nested record's place in its list. */
  get index(): FieldIndex | undefined {
    const { index, childIndex } = this.options;
    return index ?? (typeof childIndex === "function" ? undefined : childIndex) ?? undefined;
  }

  /** The id of a field, or of something beside it: `f.fieldId("title", "hint")`. */
  fieldId(method: FieldName<T> | (string & {}), ...rest: NameParts<FieldIdOptions>): string {
    const [suffixes, options] = splitNameParts<FieldIdOptions>(rest);
    const [scope, index] = this.#scopeAndIndex();
    return fieldId(scope, method, ...suffixes, { index, namespace: this.options.namespace, ...options });
  }

  /** The name of a field, also of one that the model lacks: `f.fieldName("tags", { multiple: true })`. */
  fieldName(method: FieldName<T> | (string & {}), ...rest: NameParts<FieldNameOptions>): string {
    const [methods, options] = splitNameParts<FieldNameOptions>(rest);
    const [scope, index] = this.#scopeAndIndex();
    return fieldName(scope, method, ...methods, { index, ...options });
  }

  /** Fields inside this builder's name. An association that accepts nested attributes runs the block for each record. */
  fieldsFor<Name extends FieldName<T>>(name: Name, block: Block<[FormBuilder<ChildOf<T, Name>>]>): Markup | null;
  fieldsFor<Child extends object>(record: FormModel<Child>, block: Block<[FormBuilder<Child>]>): Markup | null;
  fieldsFor<Name extends FieldName<T>, Builder = FormBuilder<ChildOf<T, Name>>>(
    name: Name,
    options: FieldsOptions<ChildOf<T, Name>, Builder>,
    block: Block<[Builder]>,
  ): Markup | null;
  fieldsFor<Child extends object, Builder = FormBuilder<Child>>(
    record: FormModel<Child>,
    options: FieldsOptions<Child, Builder>,
    block: Block<[Builder]>,
  ): Markup | null;
  fieldsFor<Child>(
    name: string,
    object: Iterable<Child> | Child | null | undefined,
    block: Block<[FormBuilder<Child>]>,
  ): Markup | null;
  fieldsFor<Child, Builder = FormBuilder<Child>>(
    name: string,
    object: Iterable<Child> | Child | null | undefined,
    options: FieldsOptions<Child, Builder>,
    block: Block<[Builder]>,
  ): Markup | null;
  fieldsFor(...args: unknown[]): Markup | null {
    return this.#nest(readFieldsFor(args));
  }

  /** Like `fieldsFor`, with the record as the `model` option and any name as the scope. */
  fields<Name extends string>(scope: Name, block: Block<[FormBuilder<ChildOf<T, Name>>]>): Markup | null;
  fields<Child, Builder = FormBuilder<Child>>(
    options: FieldsOptions<Child, Builder> & { model?: Child },
    block: Block<[Builder]>,
  ): Markup | null;
  fields<Child, Builder = FormBuilder<Child>>(
    scope: string,
    options: FieldsOptions<Child, Builder> & { model?: Iterable<Child> | Child | null },
    block: Block<[Builder]>,
  ): Markup | null;
  fields(...args: unknown[]): Markup | null {
    const call = readFields(args);
    call.options.allowMethodNamesOutsideObject ??= true;
    return this.#nest(call);
  }

  /** `render(f)` renders the partial `form`, with the builder as its local. */
  toPartialPath(): string {
    return underscore(this.constructor.name.replace(/Builder$/, "")) || "form";
  }

  #nest(call: FieldsCall): Markup | null {
    this.#nested ??= new NestedFields(this as FormBuilder, (name, object, options) =>
      createBuilder(this.template, name, object, options),
    );
    return this.#nested.render(call);
  }

  #scopeAndIndex(): [scope: string, index: FieldIndex | undefined] {
    const [scope, , index] = resolveScope({ view: this.template, objectName: this.objectName, object: this.object });
    return [scope, this.options.index ?? index];
  }
}

export function createBuilder(view: View, objectName: string, object: unknown, options: BuilderOptions): FormBuilder {
  const Builder = options.builder ?? settingsOf<FormSettings>(view).defaultFormBuilder ?? FormBuilder;
  return new (Builder as FormBuilderClass<unknown, FormBuilder>)(objectName, object, view, options);
}
