import { captureBlock } from "../../context/capture.js";
import type { Markup } from "../../markup/index.js";
import { takeBlock } from "../arguments.js";
import { type ContentArguments, element } from "../tags/element.js";
import { Field, type FieldScope } from "./field.js";
import type { FieldOptions } from "./types.js";
import { contentAndOptions, isBlank, take } from "./values.js";

/** What a label's block is given. Printing it prints the translation. */
export interface LabelBuilder {
  /** The text that the label would have had without a block. */
  readonly translation: string;
  /** The translation. */
  toString(): string;
}

export type LabelArguments = ContentArguments<[LabelBuilder], FieldOptions>;

export function label(scope: FieldScope, method: string, ...args: LabelArguments): Markup {
  const block = takeBlock<[LabelBuilder]>(args);
  const [text, attributes] = contentAndOptions(args);
  const field = new Field(scope, method, attributes);
  const value = take(attributes, "value");
  attributes.for = attributes.for === undefined ? field.idFor(value, true) : field.labelTarget(attributes.for);
  let content = text;
  if (block) {
    const translation = field.translation("label", value);
    content = captureBlock(block, { translation, toString: (): string => translation });
  } else if (isBlank(text)) content = field.translation("label", value);
  return field.markingErrors(element("label", attributes, content));
}
