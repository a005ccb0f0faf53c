export { catalogOf } from "../i18n/catalog.js";
export { localizeText, translateText } from "../i18n/outside-views.js";
export { pageUpdate } from "../turbo/page-update.js";
export { toXml } from "../xml/to-xml.js";
