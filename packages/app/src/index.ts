export { BUILD_FOLDER, BUILD_MARK } from "./config/root.js";
export { partsOf } from "./create-app.js";
export type { AppParts } from "./parts.js";
export * from "./public.js";
export { listenLocally } from "./server/listen.js";
export * from "./services/index.js";
export { ASSET_MANIFEST, type AssetManifest } from "./static/assets.js";
export { listFiles } from "./static/public-folder.js";
export { VITE_BASE, VITE_CHUNKS, viteEntriesIn } from "./static/vite-entries.js";
