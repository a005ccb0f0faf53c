import { humanize, humanModelName, isPersisted, isRecord, modelNameOf } from "@millrace/model";
import { captureBlock } from "../../context/capture.js";
import { translatorOf } from "../../context/localization.js";
import type { Markup } from "../../markup/index.js";
import { takeBlock } from "../arguments.js";
import type { Content, ContentArguments } from "../tags/element.js";
import { buttonTag, type SubmitArguments, submitTag } from "./control-tags.js";
import type { FieldScope } from "./field.js";
import { contentAndOptions, wireText } from "./values.js";

const NATIVE_METHOD = /^(?:|get|post|dialog)$/i;

/** "Create Post", "Update Post" or "Save Search", from `helpers.submit`. */
function defaultText({ view, objectName, object }: FieldScope): string {
  const translator = translatorOf(view);
  const record = isRecord(object) ? object : undefined;
  const action = record ? (isPersisted(record) ? "update" : "create") : "submit";
  const values = { model: record ? humanModelName(record, translator) : humanize(objectName) };
  const naming = record && modelNameOf(record);
  const owner = naming?.paramKey === objectName ? naming.i18nKey : objectName;
  const text = translator.lookup(`helpers.submit.${owner}.${action}`, values);
  return text ?? translator.lookup(`helpers.submit.${action}`, values) ?? "";
}

export function submit(scope: FieldScope, ...args: SubmitArguments): Markup {
  const [value, options] = contentAndOptions(args);
  return submitTag.call(scope.view, (value ?? defaultText(scope)) as Content, options);
}

export function button(scope: FieldScope, ...args: ContentArguments<[text: Content]>): Markup {
  const block = takeBlock<[Content]>(args);
  const [value, options] = contentAndOptions(args);
  const text = (value ?? defaultText(scope)) as Content;
  const method = wireText(options.formmethod);
  if (!NATIVE_METHOD.test(method) && options.name === undefined && options.value === undefined) {
    Object.assign(options, { formmethod: "post", name: "_method", value: method });
  }
  return buttonTag(block ? (captureBlock(block, text) ?? "") : text, options);
}
