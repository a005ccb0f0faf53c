import { extname as extensionOf } from "node:path/posix";
import { crc32 } from "node:zlib";
import { ArgumentError, describeValue } from "@millrace/support";
import { belowBasePath, isLocatable, type Locatable, locationOf } from "../../context/locatable.js";
import { hostOf, type RunningView, settingsOf } from "../../context/view.js";
import type { Markup } from "../../markup/index.js";
import { isBlank, isNil, optionChecker } from "../arguments.js";
import type { AssetHost, AssetSettings, AssetType } from "./settings.js";

export interface AssetLocation {
  /** Replaces the `assetHost` setting. */
  host?: AssetHost | null;
  /** For a host that names none: `"https"`, `"relative"` or `"request"`, which is the default. */
  protocol?: string | null;
  /** An extension to add when the name lacks it, or `false` to add none. */
  extname?: string | false | null;
  /** Looks only in the public folder. */
  skipPipeline?: boolean;
}

export interface AssetOptions extends AssetLocation {
  /** Gives the folder under `public/` and the default extension. */
  type?: AssetType;
}

/** An asset's name, a path, a URL, or an attachment. */
export type AssetSource = string | URL | Locatable;

/** The URL of an attachment may be markup that is still pending. */
export type AssetUrl<Source> = Source extends Locatable ? string | Markup : string;

export const checkedAssetOptions = optionChecker<AssetOptions>("An asset helper", [
  "host",
  "protocol",
  "extname",
  "skipPipeline",
  "type",
]);

const FOLDERS = new Map<unknown, string>([
  ["audio", "/audios"],
  ["font", "/fonts"],
  ["image", "/images"],
  ["javascript", "/javascripts"],
  ["stylesheet", "/stylesheets"],
  ["video", "/videos"],
]);
const EXTENSIONS = new Map<unknown, string>([
  ["javascript", ".js"],
  ["stylesheet", ".css"],
]);
const COMPLETE_URL = /^(?:[a-z-]+:\/\/|cid:|data:|blob:|\/\/)/i;
const NUMBERED_HOSTS = 4;

/** The extension that an asset's name still needs, or `null`. */
export function computeAssetExtname(source: string, options?: AssetOptions): string | null {
  const { extname, type } = checkedAssetOptions(options);
  const wanted = extname ?? EXTENSIONS.get(type);
  return wanted && extensionOf(source) !== wanted ? wanted : null;
}

/** The protocol and host that serve a path, or `null` when no asset host applies. */
export function computeAssetHost(this: RunningView, path = "", options?: AssetOptions): string | null {
  const { host: given, protocol } = checkedAssetOptions(options);
  const configured = given ?? settingsOf<AssetSettings>(this).assetHost;
  if (!configured && protocol !== "request") return null;
  const { request } = hostOf(this);
  const host =
    typeof configured === "function"
      ? configured(path, request)
      : configured?.replace("%d", () => String(crc32(path) % NUMBERED_HOSTS));
  if (!host) return protocol === "request" && request ? `${request.protocol}://${request.host}` : null;
  if (COMPLETE_URL.test(host)) return host;
  const scheme = (protocol ?? "request") === "request" ? request?.protocol : protocol;
  return !scheme || scheme === "relative" ? `//${host}` : `${scheme.replace(/:(?:\/\/)?$/, "")}://${host}`;
}

/** Where an asset would be in the public folder. */
export function publicComputeAssetPath(source: string, options?: AssetOptions): string {
  return `${FOLDERS.get(checkedAssetOptions(options).type) ?? ""}/${source.replace(/^\/+/, "")}`;
}

/** The path that the app serves an asset at, with its fingerprint if it has one. */
export function computeAssetPath(this: RunningView, source: string, options?: AssetOptions): string {
  return (
    settingsOf<AssetSettings>(this).assetResolver?.(source, checkedAssetOptions(options).type) ??
    publicComputeAssetPath(source, options)
  );
}

function locateFile(view: RunningView, source: string | URL, options: AssetOptions, needsHost: boolean): string {
  if (isNil(source)) throw new ArgumentError(`An asset needs a name or a URL, not ${describeValue(source)}.`);
  const written = String(source);
  if (isBlank(written)) return "";
  if (COMPLETE_URL.test(written)) return written;
  const tailStart = written.search(/[?#]|$/);
  let path = written.slice(0, tailStart);
  path += computeAssetExtname(path, options) ?? "";
  if (!path.startsWith("/")) {
    path = options.skipPipeline ? publicComputeAssetPath(path, options) : computeAssetPath.call(view, path, options);
  }
  if (COMPLETE_URL.test(path)) return path + written.slice(tailStart);
  path = belowBasePath(view, path);
  const request = needsHost || hostOf(view).needsFullUrls ? hostOf(view).request : undefined;
  const host =
    computeAssetHost.call(view, path, options) ??
    (request && computeAssetHost.call(view, path, { ...options, host: () => request.host }));
  return (host?.replace(/\/$/, "") ?? "") + path + written.slice(tailStart);
}

export function locate<Source extends AssetSource>(
  view: RunningView,
  source: Source,
  options: AssetOptions,
  needsHost: boolean,
): AssetUrl<Source> {
  const given: AssetSource = source;
  return (
    isLocatable(given) ? locationOf(view, given, needsHost) : locateFile(view, given, options, needsHost)
  ) as AssetUrl<Source>;
}

/** An asset's path, after the asset host if there is one. A full URL is left as it is. */
export function assetPath<Source extends AssetSource>(
  this: RunningView,
  source: Source,
  options?: AssetOptions,
): AssetUrl<Source> {
  return locate(this, source, checkedAssetOptions(options), false);
}

/** Like `assetPath`, with the request's host when there is no asset host. */
export function assetUrl<Source extends AssetSource>(
  this: RunningView,
  source: Source,
  options?: AssetOptions,
): AssetUrl<Source> {
  return locate(this, source, checkedAssetOptions(options), true);
}

export function typedPath<Source extends AssetSource>(
  view: RunningView,
  type: AssetType,
  source: Source,
  options?: AssetLocation,
): AssetUrl<Source> {
  return locate(view, source, { ...checkedAssetOptions(options), type }, false);
}
