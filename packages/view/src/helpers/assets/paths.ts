import type { RunningView } from "../../context/view.js";
import { type AssetLocation, type AssetSource, type AssetUrl, checkedAssetOptions, locate } from "./locations.js";
import type { AssetType } from "./settings.js";

export {
  assetPath,
  assetPath as pathToAsset,
  assetUrl,
  assetUrl as urlToAsset,
  computeAssetExtname,
  computeAssetHost,
  computeAssetPath,
  publicComputeAssetPath,
} from "./locations.js";

type Locator = <Source extends AssetSource>(
  this: RunningView,
  source: Source,
  options?: AssetLocation,
) => AssetUrl<Source>;

function locator(type: AssetType, needsHost: boolean): Locator {
  return function (source, options) {
    return locate(this, source, { ...checkedAssetOptions(options), type }, needsHost);
  };
}

/** The path of an audio file, after the asset host if there is one. */
export const audioPath: Locator = locator("audio", false);
/** The URL of an audio file, with its host. */
export const audioUrl: Locator = locator("audio", true);
/** The path of a font, after the asset host if there is one. */
export const fontPath: Locator = locator("font", false);
/** The URL of a font, with its host. */
export const fontUrl: Locator = locator("font", true);
/** The path of an image, after the asset host if there is one. */
export const imagePath: Locator = locator("image", false);
/** The URL of an image, with its host. */
export const imageUrl: Locator = locator("image", true);
/** The path of a script, after the asset host if there is one. */
export const javascriptPath: Locator = locator("javascript", false);
/** The URL of a script, with its host. */
export const javascriptUrl: Locator = locator("javascript", true);
/** The path of a stylesheet, after the asset host if there is one. */
export const stylesheetPath: Locator = locator("stylesheet", false);
/** The URL of a stylesheet, with its host. */
export const stylesheetUrl: Locator = locator("stylesheet", true);
/** The path of a video, after the asset host if there is one. */
export const videoPath: Locator = locator("video", false);
/** The URL of a video, with its host. */
export const videoUrl: Locator = locator("video", true);

export {
  audioPath as pathToAudio,
  audioUrl as urlToAudio,
  fontPath as pathToFont,
  fontUrl as urlToFont,
  imagePath as pathToImage,
  imageUrl as urlToImage,
  javascriptPath as pathToJavascript,
  javascriptUrl as urlToJavascript,
  stylesheetPath as pathToStylesheet,
  stylesheetUrl as urlToStylesheet,
  videoPath as pathToVideo,
  videoUrl as urlToVideo,
};
