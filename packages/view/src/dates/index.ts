export { distanceOfTimeInWords, timeAgoInWords, timeAgoInWords as distanceOfTimeInWordsToNow } from "./distance.js";
export * from "./select-helpers.js";
export { timeTag } from "./time-tag.js";
