import type { UrlTarget } from "../links/url-target.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import type { FormBuilder } from "./builder.js";
import type { BuilderOptions, FormBuilderClass } from "./builder-options.js";
import type { FormElementOptions } from "./form-element.js";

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
