// A flash and a forgery secret travel as a note in the session's cookie, with no seal and nothing in a store.
import { type Controller, memorySessionStore } from "millrace";
import { afterEach, describe, expect, it, vi } from "vitest";
import { startActions } from "../support/actions.js";
import { TEST_SECRET } from "../support/app.js";
import { gate } from "../support/gate.js";

const DAY = 86_400_000;
const nothing = () => {};
const token = (c: Controller) => c.formAuthenticityToken()!;
const notify = (c: Controller) => c.flash.set("notice", "Private words");
const notice = (c: Controller) => c.flash.notice;
const signIn = (c: Controller) => c.session.set("user", "ann");
const state = (c: Controller) => [c.session.get("user"), c.flash.notice];
const streamed = (inline: string) => (c: Controller) => c.render({ inline, stream: true });
const after = (milliseconds: number) => vi.setSystemTime(Date.now() + milliseconds);

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe.each([
  ["its cookie", () => ({})],
  ["a store", () => ({ store: memorySessionStore() })],
])("a visitor without data, in an app that keeps a session in %s,", (_, place) => {
  it("gets a token and a flash for no seal and no write, in any process", async () => {
    const session: { store?: ReturnType<typeof memorySessionStore> } = place();
    const spies = [vi.spyOn(crypto.subtle, "encrypt"), ...(session.store ? [vi.spyOn(session.store, "create")] : [])];
    const ann = (await startActions({ session, declare: nothing })).visitor();
    const elsewhere = (await startActions({ session: place(), declare: nothing })).visitor(ann.jar);
    const form = { authenticity_token: (await ann.run(streamed("<%= formAuthenticityToken() %>"))).body };
    expect((await elsewhere.run(notify, { form })).status).toBe(204);
    expect((await ann.run(streamed("<%= notice %>"))).body).toBe("Private words");
    expect((await elsewhere.run(notice)).value).toBeUndefined();
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
    await ann.run(signIn);
    expect(spies.at(-1)).toHaveBeenCalledOnce();
  });

  it("keeps the token and the flash on getting data, and loses both at resetSession", async () => {
    const site = await startActions({ session: place(), declare: nothing });
    for (const steps of [[notify], [notify, signIn]]) {
      const ann = site.visitor();
      const form = { authenticity_token: (await ann.run(token)).value };
      for (const step of steps) await ann.run(step, { form });
      expect((await ann.run((c) => [notice(c), c.flash.keep()], { form })).value[0]).toBe("Private words");
      await ann.run((c) => c.resetSession());
      expect((await ann.run(notice)).value).toBeUndefined();
      await ann.run(token);
      expect((await ann.run(nothing, { form })).status).toBe(422);
    }
  });

  it("can neither read nor change the note, and cannot use it late", async () => {
    const site = await startActions({ session: place() });
    const ann = site.visitor();
    await ann.run(notify);
    const cookie = ann.jar.header;
    expect(Buffer.from(cookie.split(".")[2]!, "base64url").toString("latin1")).not.toContain("Private");
    const read = async (cookie: string) => (await site.run(notice, { headers: { cookie } })).value;
    for (let at = "_session=".length; at < cookie.length; at += 9) {
      expect(await read(cookie.slice(0, at) + (cookie[at] === "2" ? "3" : "2") + cookie.slice(at + 1))).toBeUndefined();
    }
    expect(await read(cookie)).toBe("Private words");
    after(31 * DAY);
    expect(await read(cookie)).toBeUndefined();
  });

  it("has a token that does not pass for someone who is signed in, even beside its own cookie", async () => {
    const site = await startActions({ session: place(), declare: nothing });
    const [ann, eve] = [site.visitor(), site.visitor()];
    await ann.run(signIn);
    const form = { authenticity_token: (await eve.run(token)).value };
    const [own, tossed] = [ann.jar.header, eve.jar.header];
    for (const cookie of [`${own}; ${tossed}`, `${tossed}; ${own}`, own + tossed.slice("_session=".length)]) {
      expect((await site.run(state, { form, headers: { cookie } })).value?.[0]).toBeUndefined();
    }
  });

  it("moves to the newest secret", async () => {
    const newest = "n".repeat(64);
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run(notify);
    await (await startActions({ session: place(), secret: [newest, TEST_SECRET] })).visitor(ann.jar).run(nothing);
    const later = await startActions({ session: place(), secret: newest });
    expect((await later.visitor(ann.jar).run(notice)).value).toBe("Private words");
  });
});

describe("a flash beside a sealed session", () => {
  it("is set and shown with no new seal, in any process", async () => {
    const ann = (await startActions()).visitor();
    await ann.run(signIn);
    const sealed = ann.jar.header;
    await ann.run(notify);
    expect(ann.jar.header.startsWith(`${sealed}~`)).toBe(true);
    expect((await (await startActions()).visitor(ann.jar).run(state)).value).toEqual(["ann", "Private words"]);
    expect(ann.jar.header).toBe(sealed);
  });

  it("opens beside no other seal, and not alone", async () => {
    const site = await startActions();
    const [ann, bo] = [site.visitor(), site.visitor()];
    await ann.run((c) => [signIn(c), notify(c)]);
    await bo.run(signIn);
    const note = ann.jar.header.slice(ann.jar.header.indexOf("~"));
    for (const cookie of [bo.jar.header + note, `_session=${note}`, ann.jar.header + note]) {
      expect((await site.run(notice, { headers: { cookie } })).value).toBeUndefined();
    }
  });

  it("restarts the lifetime of a session that is no longer young", async () => {
    const ann = (await startActions()).visitor();
    await ann.run(signIn);
    after(20 * DAY);
    await ann.run(notify);
    after(20 * DAY);
    expect((await ann.run(state)).value).toEqual(["ann", "Private words"]);
  });

  it("goes into the seal where only that fits, and is refused where nothing does", async () => {
    const ann = (await startActions()).visitor();
    await ann.run((c) => c.session.set("user", "a".repeat(2880)));
    await ann.run(notify);
    expect(ann.jar.header).not.toContain("~");
    expect((await ann.run(notice)).value).toBe("Private words");
    expect((await ann.run(notice)).value).toBeUndefined();
    expect((await ann.run((c) => c.flash.set("notice", "n".repeat(500)))).status).toBe(500);
    expect((await ann.run((c) => [c.resetSession(), c.flash.set("notice", "n".repeat(4000))])).status).toBe(500);
  });
});

describe("with a store", () => {
  it("a flash that is too long for a note is kept there", async () => {
    const ann = (await startActions({ session: { store: memorySessionStore() } })).visitor();
    await ann.run((c) => c.flash.set("notice", "n".repeat(5000)));
    expect(ann.jar.header.length).toBeLessThan(200);
    expect((await ann.run(notice)).value).toHaveLength(5000);
  });

  it("the first two writes of a visitor are both kept when they overlap", async () => {
    const ann = (await startActions({ session: { store: memorySessionStore() } })).visitor();
    await ann.run(token);
    const [started, release] = [gate(), gate()];
    const slow = ann.run((c) => [c.session.set("slow", 1), started.open(), release.opened][2]);
    await started.opened;
    await ann.run(signIn);
    release.open();
    await slow;
    expect((await ann.run((c) => c.session.toObject())).value).toEqual({ slow: 1, user: "ann" });
  });

  it.each([
    ["while it was a note", nothing],
    ["after it got data", (c: Controller) => c.session.set("cart", 1)],
  ])("a copy of a note is void once its session was reset %s", async (_, before) => {
    const site = await startActions({ session: { store: memorySessionStore() }, declare: nothing });
    const ann = site.visitor();
    const form = { authenticity_token: (await ann.run((c) => [notify(c), token(c)][1])).value };
    const headers = { cookie: ann.jar.header };
    await ann.run(before);
    expect((await site.run(nothing, { form, headers })).status).toBe(204);
    await ann.run((c) => c.resetSession());
    expect((await site.run(nothing, { form, headers })).status).toBe(422);
    expect((await site.run(notice, { headers })).value).toBeUndefined();
  });

  it.each([
    ["a flash", notify],
    ["data", (c: Controller) => c.session.set("slow", 1)],
  ])("a slow request that writes %s neither undoes a sign-in nor brings its session back", async (_, write) => {
    const store = memorySessionStore();
    const create = vi.spyOn(store, "create");
    const ann = (await startActions({ session: { store } })).visitor();
    await ann.run(token);
    const [started, release] = [gate(), gate()];
    const slow = ann.run((c) => [write(c), started.open(), release.opened][2]);
    await started.opened;
    await ann.run((c) => [c.resetSession(), signIn(c)]);
    release.open();
    await slow;
    expect((await ann.run((c) => [c.session.toObject(), c.flash.toObject()])).value).toEqual([{ user: "ann" }, {}]);
    expect(create.mock.calls.map(([key]) => store.read(key)).join()).not.toContain("slow");
  });

  it("a slow request's flash joins the data that a faster one stored", async () => {
    const ann = (await startActions({ session: { store: memorySessionStore() } })).visitor();
    await ann.run(token);
    const [started, release] = [gate(), gate()];
    const slow = ann.run((c) => [notify(c), started.open(), release.opened][2]);
    await started.opened;
    await ann.run(signIn);
    release.open();
    await slow;
    expect((await ann.run(state)).value).toEqual(["ann", "Private words"]);
  });
});
