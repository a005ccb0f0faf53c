/** The kind of an asset, which gives its folder under `public/` and its default extension. */
export type AssetType = "audio" | "font" | "image" | "javascript" | "stylesheet" | "video";

/** A host such as `"cdn.example.com"`, where `%d` spreads assets over 0 to 3, or a function that picks one. */
export type AssetHost =
  string | ((path: string, request: { protocol: string; host: string } | undefined) => string | null | undefined);

/** Module names and the URLs, or JavaScript assets, that they stand for. */
export type ImportMap = Readonly<Record<string, string>>;

export interface AssetSettings {
  /** The host that serves assets, such as a CDN. */
  assetHost: AssetHost | undefined;
  /** Gives the served path of an asset such as `"application.css"`, or `undefined` for one in the public folder. */
  assetResolver: ((name: string, type: AssetType | undefined) => string | undefined) | undefined;
  /** What `javascriptImportmapTags` maps, or a function of the entries that the page starts. An app fills it from `app/assets`. */
  importMap: ImportMap | ((entries: readonly string[]) => ImportMap);
  /** The default `loading` attribute of `imageTag`. */
  imageLoading: "lazy" | "eager" | undefined;
  /** The default `decoding` attribute of `imageTag`. */
  imageDecoding: "async" | "sync" | "auto" | undefined;
}

export const ASSET_DEFAULTS: Readonly<AssetSettings> = {
  assetHost: undefined,
  assetResolver: undefined,
  importMap: {},
  imageLoading: undefined,
  imageDecoding: undefined,
};
