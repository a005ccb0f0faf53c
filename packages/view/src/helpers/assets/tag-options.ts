import { createRequire } from "node:module";
import { ArgumentError } from "@millrace/support";
import { isLocatable } from "../../context/locatable.js";
import { isNil, isUnfinished, refuseRubyNames } from "../arguments.js";
import type { NoncedAttributes } from "../security/nonce.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import type { AssetLocation } from "./locations.js";

export interface AssetTagOptions extends NoncedAttributes, AssetLocation {
  /** `true` means `"anonymous"`. */
  crossorigin?: boolean | "anonymous" | "use-credentials" | null;
}

export interface SizedOptions extends AssetTagOptions {
  /** `"64x48"`, or one number for a square. */
  size?: string | number | null;
}

const SIZE = /^(\d+(?:\.\d+)?)(?:x(\d+(?:\.\d+)?))?$/;

let mimeTypes: { lookup(path: string): string | false } | undefined;

/** The media type that a file's extension stands for. */
export function mediaTypeOf(source: unknown): string | undefined {
  if (isUnfinished(source) || isLocatable(source)) return undefined;
  mimeTypes ??= createRequire(import.meta.url)("mime-types");
  const path = String(source).split(/[?#]/, 1)[0]!;
  return (path.includes(".") && mimeTypes?.lookup(path)) || undefined;
}

/** Separates what locates an asset from the attributes of its tag. */
export function splitOptions(options: AssetTagOptions): [location: AssetLocation, attributes: NoncedAttributes] {
  const { host, protocol, extname, skipPipeline, preloadLinksHeader, nopush, crossorigin, ...attributes } = options;
  refuseRubyNames(attributes, ["skip_pipeline", "poster_skip_pipeline", "preload_links_header"]);
  if (attributes.integrity === true) {
    throw new ArgumentError('Asset tags do not work out a digest. Give integrity as text, such as "sha384-…".');
  }
  if (attributes.integrity === false) attributes.integrity = null;
  if (preloadLinksHeader || nopush === false) {
    throw new ArgumentError(
      "Asset tags do not send Link headers, so preloadLinksHeader and nopush cannot ask for one. " +
        "Stream the page, so that its head arrives early, or use preloadLinkTag.",
    );
  }
  return [
    { host, protocol, extname, skipPipeline },
    { ...attributes, crossorigin: crossorigin === true ? "anonymous" : crossorigin || null },
  ];
}

/** Replaces `size` with `width` and `height`. A size in another form is ignored, as in Rails. */
export function withDimensions({ size, ...attributes }: HtmlAttributes): HtmlAttributes {
  if (isNil(size)) return attributes;
  if (!isNil(attributes.width) || !isNil(attributes.height)) {
    throw new ArgumentError("Give an image or a video either size, or width and height, but not both.");
  }
  const [, width, height = width] = SIZE.exec(String(size)) ?? [];
  return { ...attributes, width, height };
}
