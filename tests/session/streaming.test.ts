import { type Controller, memorySessionStore } from "millrace";
import { describe, expect, it } from "vitest";
import { startActions } from "../support/actions.js";
import { gate } from "../support/gate.js";

/** Streams a page that waits for `held` after its first bytes, and then runs `late`. */
function streamed(late: string, held: Promise<unknown> = Promise.resolve()) {
  return (c: Controller) =>
    c.render({ inline: `Start<% await flush(); await held %>${late}`, locals: { held }, stream: true });
}

describe.each([
  ["its cookie", () => ({})],
  ["a store", () => ({ store: memorySessionStore() })],
])("a streamed page, with the session kept in %s,", (_, place) => {
  it("gives a new visitor a token that passes", async () => {
    const ann = (await startActions({ session: place(), declare: () => {} })).visitor();
    const { body } = await ann.run(streamed("<%= formAuthenticityToken() %>"));
    expect((await ann.run(() => {}, { form: { authenticity_token: body.slice("Start".length) } })).status).toBe(204);
  });

  it("shows the flash once", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run((c) => c.redirectTo("/", { notice: "Saved" }));
    expect((await ann.run(streamed("<%= notice %>"))).body).toBe("StartSaved");
    expect((await ann.run(streamed("<%= notice %>"))).body).toBe("Start");
  });

  it("refuses a late cookie, by its name", async () => {
    const site = await startActions({ session: place() });
    await site.run(streamed('<% this.cookies.set("seen", "1") %>'));
    expect(site.reported[0]?.message).toMatch(/Cannot change the cookie "seen".*streamed/);
  });

  it.each([true, false])("holds nothing of its visitor when it is public (stream: %s)", async (stream) => {
    const site = await startActions({ session: place() });
    const ann = site.visitor();
    await ann.run((c) => c.redirectTo("/", { notice: "Saved" }));
    const page = await ann.run((c) => {
      c.expiresIn("1h", { public: true });
      c.cookies.set("seen", "1");
      c.render({ inline: "[<%= csrfMetaTags() %><%= notice %>]", stream });
    });
    expect([page.body, page.setCookies]).toEqual(["[]", []]);
    expect(site.logs.map(({ msg }) => msg)).toContainEqual(expect.stringMatching(/cookie "seen".*publicly cacheable/));
    expect((await ann.run((c) => c.flash.notice)).value).toBe("Saved");
  });
});

describe("once a page streams, a session kept in its cookie", () => {
  it.each([
    ['this.session.set("seen", 1)', 'the session key "seen"'],
    ['this.flash.set("notice", "Late")', 'the flash key "notice"'],
    ['this.session.get("ids").push(2)', 'the session key "ids"'],
  ])("refuses %s", async (code, name) => {
    const site = await startActions();
    const ann = site.visitor();
    await ann.run((c) => c.session.set("ids", [1]));
    await ann.run(streamed(`<% ${code} %>`));
    expect(site.reported).toHaveLength(1);
    expect(site.reported[0]!.message).toMatch(new RegExp(`Cannot change ${name}.*server-side store`));
  });

  it("can still be read, and takes flash.now", async () => {
    const ann = (await startActions()).visitor();
    await ann.run((c) => c.session.set("user", "ann"));
    const page = streamed('<% this.flash.now.set("alert", "!") %><%= this.session.get("user") %><%= alert %>');
    expect((await ann.run(page)).body).toBe("Startann!");
  });

  it("thaws for the handler of an error that came before the first byte", async () => {
    const site = await startActions({
      declare: (pages) => pages.rescueFrom(Error, (c) => c.redirectTo("/", { alert: "Failed" })),
    });
    const ann = site.visitor();
    const inline = '<% throw new Error("early") %><%= csrfMetaTags() %>';
    const reply = await ann.run((c) => c.render({ inline, stream: true }));
    expect([reply.status, reply.setCookies.length]).toEqual([302, 1]);
    expect((await ann.run((c) => c.flash.alert)).value).toBe("Failed");
  });
});

describe("once a page streams, a session kept in a store", () => {
  const late = '<% this.session.set("seen", 1); this.flash.set("notice", "Late") %>';

  it("stays writable, even for a new visitor", async () => {
    const ann = (await startActions({ session: { store: memorySessionStore() } })).visitor();
    await ann.run(streamed(late));
    expect((await ann.run((c) => [c.session.get("seen"), c.flash.notice])).value).toEqual([1, "Late"]);
  });

  it("is saved if the client leaves", async () => {
    const site = await startActions({ session: { store: memorySessionStore() } });
    const ann = site.visitor();
    const page = await ann.open(streamed(`${late}Set<% await new Promise(() => {}) %>`));
    await page.until("Set");
    page.close();
    await expect.poll(async () => (await ann.run((c) => c.session.get("seen"))).value).toBe(1);
  });

  it("stays ended if the visitor signs out meanwhile", async () => {
    const ann = (await startActions({ session: { store: memorySessionStore() } })).visitor();
    await ann.run((c) => c.session.set("user", "ann"));
    const headers = { cookie: ann.jar.header };
    const held = gate();
    const page = await ann.open(streamed(late, held.opened));
    await ann.run((c) => c.resetSession());
    held.open();
    await page.finished();
    expect((await ann.run((c) => c.session.toObject(), { headers })).value).toEqual({});
  });
});
