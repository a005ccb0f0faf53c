import type { Controller } from "millrace";
import { describe, expect, it } from "vitest";
import { type ActionsOptions, startActions } from "../support/actions.js";

const nothing = () => {};
const token = (c: Controller) => c.formAuthenticityToken()!;
const startProtected = (options?: ActionsOptions) => startActions({ declare: nothing, ...options });

describe("an unsafe request", () => {
  it.each<[Record<string, string>, number]>([
    [{ "sec-fetch-site": "same-origin" }, 204],
    [{ "sec-fetch-site": "same-origin", origin: "null" }, 204],
    [{ "sec-fetch-site": "same-site", origin: "http://blog.example.com" }, 422],
    [{ "sec-fetch-site": "cross-site", origin: "http://app.example.com:8080" }, 422],
    [{ "sec-fetch-site": "cross-site", origin: "https://admin.example.org" }, 204],
    [{ "sec-fetch-site": "none" }, 422],
    [{ origin: "https://admin.example.org" }, 204],
    [{ origin: "http://app.example.com:8080" }, 204],
    [{ origin: "http://app.example.com" }, 422],
    [{ origin: "https://app.example.com:8080" }, 422],
    [{ origin: "null" }, 422],
    [{}, 422],
  ])("with the headers %j gets %i", async (headers, status) => {
    const site = await startProtected({ forgeryProtection: { trustedOrigins: ["https://admin.example.org"] } });
    const reply = await site.run(nothing, { method: "POST", headers: { host: "app.example.com:8080", ...headers } });
    expect(reply).toMatchObject({ status, hasRun: status === 204 });
  });

  it("has its origin compared with what a trusted proxy says", async () => {
    const headers = { origin: "https://example.com", "x-forwarded-host": "example.com", "x-forwarded-proto": "https" };
    const statusWith = async (trustProxy: boolean) =>
      (await (await startProtected({ trustProxy })).run(nothing, { method: "POST", headers })).status;
    expect([await statusWith(true), await statusWith(false)]).toEqual([204, 422]);
  });

  it("is not saved by a token when the browser says that it came from elsewhere", async () => {
    const ann = (await startProtected()).visitor();
    const form = { authenticity_token: (await ann.run(token)).value };
    expect((await ann.run(nothing, { form, headers: { "sec-fetch-site": "cross-site" } })).status).toBe(422);
    expect((await ann.run(nothing, { form, headers: { origin: "http://example.org" } })).status).toBe(422);
  });
});

describe("a token", () => {
  it("is different each time, and passes as a parameter or a header", async () => {
    const ann = (await startProtected()).visitor();
    const [first, second] = [await ann.run(token), await ann.run(token)];
    expect(second.value).not.toBe(first.value);
    expect(second.setCookies).toEqual([]);
    expect((await ann.run(nothing, { form: { authenticity_token: first.value } })).status).toBe(204);
    expect((await ann.run(nothing, { json: { authenticity_token: first.value } })).status).toBe(204);
    expect((await ann.run(nothing, { method: "DELETE", headers: { "x-csrf-token": second.value } })).status).toBe(204);
  });

  it("fails for another visitor, without its session, after resetSession, or when malformed", async () => {
    const site = await startProtected();
    const [ann, bo] = [site.visitor(), site.visitor()];
    const form = { authenticity_token: (await ann.run(token)).value };
    await bo.run(token);
    for (const authenticity_token of ["", "A".repeat(86), [form.authenticity_token], { a: 1 }, 7, null]) {
      expect((await ann.run(nothing, { json: { authenticity_token } })).status).toBe(422);
    }
    await ann.run((c) => [c.resetSession(), token(c)]);
    for (const sender of [bo, site, ann]) expect((await sender.run(nothing, { form })).status).toBe(422);
  });

  it("made for one form passes only with its action and method", async () => {
    const ann = (await startProtected()).visitor();
    const forForm = (c: Controller) => c.formAuthenticityToken({ action: "/posts/1/?page=2", method: "PATCH" })!;
    const authenticity_token = (await ann.run(forForm)).value;
    const submit = async (path: string, _method: string) =>
      (await ann.run(nothing, { path, form: { authenticity_token, _method } })).status;
    expect(await submit("/posts/1", "patch")).toBe(204);
    expect([await submit("/posts/2", "patch"), await submit("/posts/1", "delete")]).toEqual([422, 422]);
  });

  it("is in csrfMetaTags, with the app's own parameter name", async () => {
    const ann = (await startProtected({ forgeryProtection: { param: "csrf" } })).visitor();
    const { body } = await ann.run((c) => c.render({ inline: "<%= csrfMetaTags() %>" }));
    expect(body).toContain('<meta name="csrf-param" content="csrf" />');
    const csrf = /name="csrf-token" content="([^"]+)"/.exec(body)![1]!;
    expect((await ann.run(nothing, { form: { csrf } })).status).toBe(204);
  });
});

describe("a forged request", () => {
  const signIn = (c: Controller) => [c.session.set("user", "ann"), c.cookies.set("pet", "cat")];
  const state = (c: Controller) => [c.session.get("user"), c.cookies.get("pet")];

  it("with nullSession sees nothing and changes nothing", async () => {
    const site = await startActions({ declare: (pages) => pages.protectFromForgery({ with: "nullSession" }) });
    const ann = site.visitor();
    await ann.run(signIn);
    const forged = await ann.run((c) => [state(c), c.session.set("user", "bo"), c.cookies.set("pet", "dog")], {
      method: "POST",
    });
    expect([forged.value[0], forged.setCookies]).toEqual([[undefined, undefined], []]);
    expect((await ann.run(state)).value).toEqual(["ann", "cat"]);
  });

  it("with resetSession ends the session", async () => {
    const site = await startActions({ declare: (pages) => pages.protectFromForgery({ with: "resetSession" }) });
    const ann = site.visitor();
    await ann.run(signIn);
    expect((await ann.run(state, { method: "POST" })).value).toEqual([undefined, "cat"]);
    expect((await ann.run(state)).value).toEqual([undefined, "cat"]);
  });
});

it("gives JavaScript to the site's own pages only", async () => {
  const { run } = await startProtected();
  const statusWith = async (headers: Record<string, string>) =>
    (await run((c) => c.render({ js: "secret()" }), { headers })).status;
  expect(await statusWith({})).toBe(422);
  expect(await statusWith({ "sec-fetch-site": "cross-site" })).toBe(422);
  expect(await statusWith({ "sec-fetch-site": "same-origin" })).toBe(200);
  expect(await statusWith({ "x-requested-with": "XMLHttpRequest" })).toBe(200);
});
