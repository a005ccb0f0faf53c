import type { View } from "../engine/view.js";
import type { HtmlAttributes } from "../helpers/attributes.js";
import type { UrlTarget } from "../helpers/url-target.js";
import type { FormBuilder } from "./builder.js";
import type { FormElementOptions } from "./form-element.js";
import type { FieldIndex } from "./types.js";

/** `FormBuilder`, or a class that extends it. */
export type FormBuilderClass<T = never, Builder = object> = new (
  objectName: string,
  object: T,
  template: View,
  options: BuilderOptions,
) => Builder;

/** What a builder knows of the call that made it. */
export interface BuilderOptions {
  /** Goes between the scope and each attribute: `post[3][title]`. */
  index?: FieldIndex | null | undefined;
  /** A prefix for every id, which keeps apart two forms for one model. */
  namespace?: string | null | undefined;
  /** The place of a nested record in its list. */
  childIndex?: FieldIndex | (() => FieldIndex) | null | undefined;
  /** `false` leaves out the hidden ids of nested records. */
  includeId?: boolean | undefined;
  skipDefaultIds?: boolean | undefined;
  /** Whether a field may name an attribute that the record lacks. */
  allowMethodNamesOutsideObject?: boolean | undefined;
  builder?: FormBuilderClass | undefined;
  /** The form's own id. */
  id?: string | null | undefined;
}

export interface FieldsOptions<T = unknown, Builder = FormBuilder<T>> extends Omit<BuilderOptions, "builder" | "id"> {
  builder?: FormBuilderClass<T, Builder> | undefined;
}

/** The options that `formWith` and `formFor` share. Any other attribute of the form goes in `html`. */
export interface FormOptions<T = unknown, Builder = FormBuilder<T>>
  extends Omit<FieldsOptions<T, Builder>, "childIndex">,
    FormElementOptions,
    Pick<HtmlAttributes, "class" | "data" | "aria"> {
  /** `false` leaves out the action. */
  url?: UrlTarget | false;
  /** A suffix for the model's path. */
  format?: string | undefined;
  html?: (HtmlAttributes & FormElementOptions) | undefined;
  /** `false` adds `data-remote="true"`. */
  local?: boolean | undefined;
  skipEnforcingUtf8?: boolean | undefined;
  id?: string | null | undefined;
  autocomplete?: string | undefined;
  enctype?: string | undefined;
  name?: string | undefined;
  novalidate?: boolean | undefined;
  rel?: string | undefined;
  role?: string | undefined;
  style?: string | undefined;
  target?: string | undefined;
}

/** A record, or a list that ends in one, such as `["admin", post, comment]`. */
export type FormModel<T> = readonly [...unknown[], T] | T;

export interface FormWithOptions<T = unknown, Builder = FormBuilder<T>> extends FormOptions<T, Builder> {
  model?: FormModel<T> | false | undefined;
  /** The first part of each field's name, in place of the model's name. */
  scope?: string | null | undefined;
}

export interface FormForOptions<T = unknown, Builder = FormBuilder<T>> extends FormOptions<T, Builder> {
  /** The first part of each field's name, in place of the model's name. */
  as?: string | undefined;
}
