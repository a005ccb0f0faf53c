import { expect, it } from "vitest";
import { startActions } from "../support/actions.js";

it.each([
  ["DELETE", { origin: "http://localhost" }, 303],
  ["PATCH", { "sec-fetch-mode": "cors" }, 303],
  ["PUT", { "x-requested-with": "XMLHttpRequest" }, 303],
  ["DELETE", { accept: "text/vnd.turbo-stream.html, text/html" }, 303],
  ["POST", { origin: "http://localhost", "x-http-method-override": "DELETE" }, 302],
  ["GET", { "sec-fetch-mode": "navigate" }, 302],
  ["DELETE", {}, 302],
])("redirects a %s with %j by a %i", async (method, headers, status) => {
  const { run } = await startActions();
  expect((await run((c) => c.redirectTo("/next"), { method, headers })).status).toBe(status);
  expect((await run((c) => c.redirectBack({ fallbackLocation: "/next" }), { method, headers })).status).toBe(status);
  expect((await run((c) => c.redirectTo("/next", { status: 307 }), { method, headers })).status).toBe(307);
});

it("has urlFrom keep only what stays on this host", async () => {
  const kept = ["/a?b=1", "http://shop.example/a", "https://shop.example:8443/"];
  const refused = ["//other.example", "/\\other.example", "/\t/other.example", "http://shop.example@other.example/"];
  const junk = ["javascript:alert(1)", "http:other.example", "a", "", undefined, ["/a"]];
  const { run } = await startActions();
  const { value } = await run((c) => [...kept, ...refused, ...junk].flatMap((url) => c.urlFrom(url) ?? []), {
    headers: { host: "shop.example" },
  });
  expect(value).toEqual(kept);
});

it("takes no list that a visitor sent for the name of a route", async () => {
  const { run } = await startActions();
  const { error } = await run((c) => c.redirectTo(c.params.require("to")), { path: "/?to[]=admin" });
  expect(error?.message).toMatch(/object from params/);
});
