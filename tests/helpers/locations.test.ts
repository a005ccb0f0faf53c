import { engineOf } from "@millrace/view";
import { createViews, defineRoutes, record } from "millrace";
import { describe, expect, it } from "vitest";
import { print } from "./support.js";

const at = (path: unknown) => ({ [Symbol.for("millrace.location")]: () => path });
const REQUEST = { method: "GET", path: "/", fullPath: "/", protocol: "https", host: "harbour.test" };

function printFor(host: object, code: string, settings = {}) {
  const routes = defineRoutes((r) => r.resources("boats", class BoatsController {}));
  const locals = { photo: at("/files/a.png"), boat: record("Boat", { id: 2 }) };
  const context = { host: { routes: routes.helpersFor(REQUEST), ...host } };
  return engineOf(createViews({ routes, ...settings }))
    .page({ inline: `<%= ${code} %>`, locals }, context)
    .buffer();
}

describe.each([
  ["at once", "/files/a&b"],
  ["later", Promise.resolve("/files/a&b")],
])("an attachment that knows its path %s", (_, path) => {
  it.each([
    ["imageTag(photo)", '<img src="/files/a&amp;b" />'],
    ['imageTag("/x.png", { srcset: [[photo, "2x"]] })', '<img srcset="/files/a&amp;b 2x" src="/x.png" />'],
    ["videoTag(photo, { poster: photo })", '<video poster="/files/a&amp;b" src="/files/a&amp;b"></video>'],
    ["audioTag(photo)", '<audio src="/files/a&amp;b"></audio>'],
    ["pictureTag(photo)", '<picture><img src="/files/a&amp;b" /></picture>'],
    ["stylesheetLinkTag(photo)", '<link rel="stylesheet" href="/files/a&amp;b" />'],
    ['preloadLinkTag(photo, { as: "image" })', '<link rel="preload" href="/files/a&amp;b" as="image">'],
    ['linkTo("Plan", photo)', '<a href="/files/a&amp;b">Plan</a>'],
    ['turboFrameTag("plan", { src: photo })', '<turbo-frame id="plan" src="/files/a&amp;b"></turbo-frame>'],
    ["urlFor(photo)", "/files/a&amp;b"],
    ["imagePath(photo)", "/files/a&amp;b"],
    ["imageUrl(photo)", "https://harbour.test/files/a&amp;b"],
  ])("%s", async (code, expected) => {
    expect(await print(code, { locals: { photo: at(path) }, assetHost: undefined })).toBe(expected);
  });
});

it.each(["//elsewhere.test/a", "javascript:go()", undefined])("refuses %s as a location", async (path) => {
  await expect(print("imageTag(photo)", { locals: { photo: at(path) } })).rejects.toThrow(/must be a path/);
});

it.each([
  ["imagePath(photo)", "/dock/files/a.png"],
  ["imageUrl(photo)", "https://harbour.test/dock/files/a.png"],
  ['stylesheetPath("site")', "/dock/stylesheets/site.css"],
  ['imagePath("/logo.png")', "/dock/logo.png"],
  ['imagePath("/dock/logo.png")', "/dock/logo.png"],
  ['imagePath("https://cdn.test/logo.png")', "https://cdn.test/logo.png"],
])("below a prefix, %s", (code, expected) => {
  expect(printFor({ request: { ...REQUEST, basePath: "/dock" } }, code)).toBe(expected);
});

it("puts both sides of an import map below the prefix", () => {
  const importMap = { application: "/assets/app-1.js", "/assets/app.js": "/assets/app-1.js" };
  expect(
    printFor({ request: { ...REQUEST, basePath: "/dock" } }, "javascriptImportmapTags()", { importMap }),
  ).toContain('{"application":"/dock/assets/app-1.js","/dock/assets/app.js":"/dock/assets/app-1.js"}');
});

it.each([
  ["imagePath(photo)", "https://harbour.test/files/a.png"],
  ['imagePath("logo.png")', "https://harbour.test/images/logo.png"],
  ['imagePath("cid:logo")', "cid:logo"],
  ["urlFor(boat)", "https://harbour.test/boats/2"],
])("where URLs must be full, %s", (code, expected) => {
  expect(printFor({ request: REQUEST, needsFullUrls: true }, code)).toBe(expected);
});
