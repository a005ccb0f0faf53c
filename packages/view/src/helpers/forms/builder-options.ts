import type { View } from "../../context/view.js";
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
  /** Gives fields no ids. */
  skipDefaultIds?: boolean | undefined;
  /** Whether a field may name an attribute that the record lacks. */
  allowMethodNamesOutsideObject?: boolean | undefined;
  /** A subclass of `FormBuilder` to give the block. */
  builder?: FormBuilderClass | undefined;
  /** The form's own id. */
  id?: string | null | undefined;
}
