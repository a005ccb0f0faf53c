import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
require("@marko/compiler/register")({ optimize: true });

export const markoPage = require("./index.marko").default;
