import { ArgumentError } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { isLocatable, locationOf } from "../../context/locatable.js";
import type { View } from "../../context/view.js";
import type { Block, Markup } from "../../markup/index.js";
import { isNil, takeBlock, takeOptions } from "../arguments.js";
import { pathFor, type UrlTarget } from "../links/url-target.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { element } from "../tags/element.js";
import { domId } from "../tags/record-identifier.js";

export interface FrameOptions extends HtmlAttributes {
  /** Where the frame loads its content from. */
  src?: UrlTarget;
  /** The frame that its links and forms navigate, or `"_top"`. */
  target?: string | null;
  /** `"lazy"` loads `src` only once the frame is in sight. */
  loading?: "eager" | "lazy";
}

type IdPart = string | number | object;

function frameId(parts: readonly unknown[]): string {
  if (parts.length === 0 || parts.some(isNil)) throw new ArgumentError("turboFrameTag needs an id or a record.");
  const [first, prefix] = parts;
  if (parts.length <= 2 && Object(first) === first && Object(prefix) !== prefix) {
    return domId(first as object, prefix as string | undefined);
  }
  return parts.map((part) => (Object(part) === part ? domId(part as object) : part)).join("_");
}

/** A `<turbo-frame>`. Its id is a record's `domId`, with an optional prefix after it, or its parts joined by `_`. */
export function turboFrameTag(this: View, ...args: (IdPart | FrameOptions | Block)[]): Markup {
  const block = takeBlock(args);
  const { src, ...attributes } = takeOptions<FrameOptions>(args, "turboFrameTag");
  const located = {
    id: frameId(args.flat()),
    src: isLocatable(src) ? locationOf(this, src, false) : src ? pathFor(this, src) : null,
    ...attributes,
  };
  return element("turbo-frame", located, block && captureBlock(block));
}
