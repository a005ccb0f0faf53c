import { isPlainObject } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { type RunningView, settingsOf } from "../../context/view.js";
import { type Block, h, type Markup, safeJoin } from "../../markup/index.js";
import { isNil, openOptions, takeBlock, takeOptions } from "../arguments.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { element, voidElement } from "../tags/element.js";
import type { SourcesAnd } from "./head-tags.js";
import { type AssetSource, typedPath } from "./locations.js";
import type { AssetSettings } from "./settings.js";
import { type AssetTagOptions, mediaTypeOf, type SizedOptions, splitOptions, withDimensions } from "./tag-options.js";

export interface ImageOptions extends SizedOptions {
  /** Images and their descriptors, as in `{ "a-2x.png": "2x" }`. A string is used as it is. */
  srcset?: string | Readonly<Record<string, string>> | readonly (readonly [AssetSource, string])[] | null;
}

export interface VideoOptions extends SizedOptions {
  /** The image to show until the video plays. */
  poster?: AssetSource | null;
  /** Looks for the poster only in the public folder. */
  posterSkipPipeline?: boolean;
}

export interface PictureOptions extends AssetTagOptions {
  /** The options of the `<img>`. The other attributes go on the `<picture>`. */
  image?: ImageOptions;
}

/**
 * An `<img>` for an asset, a URL or an attachment.
 * @example
 * imageTag("logo.png", { alt: "Home", size: "64x48" })
 */
export function imageTag(this: RunningView, source: AssetSource, options?: ImageOptions): Markup {
  const [location, attributes] = splitOptions(openOptions(options, "imageTag"));
  const { srcset } = attributes;
  const candidates = isPlainObject(srcset) ? Object.entries(srcset) : srcset;
  if (Array.isArray(candidates)) {
    const entries = candidates.map(([each, size]) => h([typedPath(this, "image", each, location), ` ${size}`]));
    attributes.srcset = safeJoin(entries, ", ");
  }
  const { imageLoading, imageDecoding } = settingsOf<AssetSettings>(this);
  attributes.loading ??= imageLoading;
  attributes.decoding ??= imageDecoding;
  return voidElement("img", withDimensions({ ...attributes, src: typedPath(this, "image", source, location) }));
}

/** A `<source>` for each image and an `<img>` for the last, or whatever the block holds. */
export function pictureTag(this: RunningView, ...args: SourcesAnd<PictureOptions>): Markup;
export function pictureTag(this: RunningView, ...args: [...SourcesAnd<PictureOptions>, block: Block]): Markup;
export function pictureTag(this: RunningView, ...args: unknown[]): Markup {
  const block = takeBlock(args);
  const { image, ...options } = takeOptions<PictureOptions>(args, "pictureTag");
  const [location, attributes] = splitOptions(options);
  const sources = args.flat() as AssetSource[];
  const alternatives = (sources.length > 1 ? sources : []).map((source) =>
    voidElement("source", { srcset: typedPath(this, "image", source, location), type: mediaTypeOf(source) }),
  );
  const hasImage = sources.length > 0 || !block;
  const fallback = hasImage
    ? imageTag.call(this, sources.at(-1)!, { ...location, ...openOptions(image, "image") })
    : null;
  return element("picture", attributes, [alternatives, block && captureBlock(block), fallback]);
}

function mediaTag(view: RunningView, type: "audio" | "video", sources: unknown[], options: HtmlAttributes): Markup {
  const [location, attributes] = splitOptions(options);
  const pathOf = (source: unknown): string | Markup => typedPath(view, type, source as AssetSource, location);
  if (sources.length <= 1) return element(type, { ...attributes, src: pathOf(sources[0]) });
  const alternatives = sources.map((source) => voidElement("source", { src: pathOf(source) }));
  return element(type, attributes, alternatives);
}

/** A `<video>`, with a `<source>` for each file when there are several. */
export function videoTag(this: RunningView, ...args: SourcesAnd<VideoOptions>): Markup {
  const { poster, posterSkipPipeline: skipPipeline, ...options } = takeOptions<VideoOptions>(args, "videoTag");
  const { host, protocol } = options;
  const posterPath = isNil(poster) ? null : typedPath(this, "image", poster, { host, protocol, skipPipeline });
  return mediaTag(this, "video", (args as unknown[]).flat(), withDimensions({ ...options, poster: posterPath }));
}

/** An `<audio>`, with a `<source>` for each file when there are several. */
export function audioTag(this: RunningView, ...args: SourcesAnd<AssetTagOptions>): Markup {
  const options = takeOptions<AssetTagOptions>(args, "audioTag");
  return mediaTag(this, "audio", (args as unknown[]).flat(), options);
}
