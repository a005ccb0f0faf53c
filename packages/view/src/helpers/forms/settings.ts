import type { View } from "../../context/view.js";
import { html, type Markup, type Printable } from "../../markup/index.js";
import type { FormBuilderClass } from "./builder-options.js";

/** A field whose attribute has errors. */
export interface InvalidField {
  /** The record. */
  readonly object: object;
  /** The first part of the field's name, such as `post`. */
  readonly objectName: string;
  /** The attribute. */
  readonly methodName: string;
  /** The attribute's messages, without its name. */
  readonly errorMessage: readonly string[];
}

export interface FormSettings {
  /** Gives the markup for a label or a control whose attribute has errors. A string that it returns is escaped. */
  fieldErrorProc: (this: View, htmlTag: Markup, field: InvalidField) => Printable;
  /** Gives submit buttons a `data-disable-with`. */
  automaticallyDisableSubmitTag: boolean;
  /** The builder of every form that names none. */
  defaultFormBuilder: FormBuilderClass | undefined;
  /** Starts every form with `utf8EnforcerTag()`. */
  defaultEnforceUtf8: boolean;
  /** Whether the fields of `formWith` and `fields` get ids. */
  formWithGeneratesIds: boolean;
  /** Puts an empty hidden field before a `multiple` file field, so that choosing no file sends an empty list. */
  multipleFileFieldIncludeHidden: boolean;
}

export const FORM_DEFAULTS: Readonly<FormSettings> = {
  fieldErrorProc: (htmlTag: Markup): Markup => html`<div class="field_with_errors">${htmlTag}</div>`,
  automaticallyDisableSubmitTag: true,
  defaultFormBuilder: undefined,
  defaultEnforceUtf8: false,
  formWithGeneratesIds: true,
  multipleFileFieldIncludeHidden: true,
};
