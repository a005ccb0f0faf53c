import type { UrlTarget } from "../links/url-target.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import type { FormBuilder } from "./builder.js";
import type { BuilderOptions, FormBuilderClass } from "./builder-options.js";
import type { FormElementOptions } from "./form-element.js";

/** The options of `fieldsFor` and `fields`. */
export interface FieldsOptions<T = unknown, Builder = FormBuilder<T>> extends Omit<BuilderOptions, "builder" | "id"> {
  /** A subclass of `FormBuilder` to give the block. */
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
  /** Any other attributes of the `<form>`. */
  html?: (HtmlAttributes & FormElementOptions) | undefined;
  /** `false` adds `data-remote="true"`. */
  local?: boolean | undefined;
  /** The opposite of `enforceUtf8`. */
  skipEnforcingUtf8?: boolean | undefined;
  /** The form's id. */
  id?: string | null | undefined;
  /** `"off"` asks the browser not to fill the form in. */
  autocomplete?: string | undefined;
  /** How the fields are encoded. A file field sets it. */
  enctype?: string | undefined;
  /** The form's name in `document.forms`. */
  name?: string | undefined;
  /** Turns the browser's own validation off. */
  novalidate?: boolean | undefined;
  /** The form's link types, such as `"noopener"`. */
  rel?: string | undefined;
  /** An ARIA role, such as `"search"`. */
  role?: string | undefined;
  /** Inline CSS. */
  style?: string | undefined;
  /** Where the response opens, such as `"_blank"`. */
  target?: string | undefined;
}

/** A record, or a list that ends in one, such as `["admin", post, comment]`. */
export type FormModel<T> = readonly [...unknown[], T] | T;

/** The options of `formWith`. */
export interface FormWithOptions<T = unknown, Builder = FormBuilder<T>> extends FormOptions<T, Builder> {
  /** The record that gives the form its URL, method, names and values; `[post, comment]` for a nested route. */
  model?: FormModel<T> | false | undefined;
  /** The first part of each field's name, in place of the model's name. */
  scope?: string | null | undefined;
}

/** The options of `formFor`. */
export interface FormForOptions<T = unknown, Builder = FormBuilder<T>> extends FormOptions<T, Builder> {
  /** The first part of each field's name, in place of the model's name. */
  as?: string | undefined;
}
