// Serves the app that has been built in the working folder, as `millrace start` does.
import { pathToFileURL } from "node:url";
import { announce } from "./announce.mjs";

const { default: app } = await import(pathToFileURL("dist/config/app.js"));
announce((await app.listen({ port: 0, host: "127.0.0.1" })).url);
