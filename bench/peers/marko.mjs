import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
require("@marko/compiler/register")({ optimize: true, translator: require("marko/translator") });

const page = require("./index.marko").default;

/** Marko at its fastest: compiled once for production, and rendered to a string with no plugin or stream. */
export const markoPage = (input) => page.render(input).toString();
