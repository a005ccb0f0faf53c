import fc from "fast-check";
import { type Controller, CookieOverflowError } from "millrace";
import { afterEach, describe, expect, it, vi } from "vitest";
import { startActions } from "../support/actions.js";
import { TEST_SECRET } from "../support/app.js";

afterEach(() => void vi.useRealTimers());

describe("plain cookies", () => {
  it("are SameSite=Lax for the whole site, and readable at once", async () => {
    const { run } = await startActions();
    const reply = await run((c) => {
      c.cookies.set("pet", "cat");
      return c.cookies.toObject();
    });
    expect(reply.setCookies).toEqual(["pet=cat; Path=/; SameSite=Lax"]);
    expect(reply.value).toEqual({ pet: "cat" });
  });

  it("are not sent again when nothing about them has changed", async () => {
    const { run } = await startActions();
    const reply = await run((c) => c.cookies.set("pet", "cat"), { headers: { cookie: "pet=cat" } });
    expect(reply.setCookies).toEqual([]);
  });

  it("are Secure when a trusted proxy says that the request was HTTPS", async () => {
    const { run } = await startActions({ trustProxy: true });
    const reply = await run((c) => c.cookies.set("pet", "cat"), { headers: { "x-forwarded-proto": "https" } });
    expect(reply.setCookies[0]).toContain("; Secure");
  });

  it("take the app's defaults unless they have their own", async () => {
    const { run } = await startActions({ cookies: { sameSite: "strict", secure: true } });
    const reply = await run((c) => {
      c.cookies.set("a", "1");
      c.cookies.set("b", "2", { sameSite: null, secure: false });
    });
    expect(reply.setCookies).toEqual(["a=1; Path=/; Secure; SameSite=Strict", "b=2; Path=/"]);
  });

  it.each([
    ["www.example.com", "all", "example.com"],
    ["shop.example.co.uk", "all", "example.co.uk"],
    ["localhost", "all", undefined],
    ["127.0.0.1", "all", undefined],
    ["a.example.org", ["example.com", "example.org"], "example.org"],
    ["notexample.org", ["example.org"], undefined],
  ])("on %s with the domain %j are for %s", async (host, domain, expected) => {
    const { run } = await startActions();
    const reply = await run((c) => c.cookies.set("pet", "cat", { domain }), { headers: { host } });
    expect(/Domain=([^;]+)/.exec(reply.setCookies[0]!)?.[1]).toBe(expected);
  });

  it("last twenty years when permanent", async () => {
    const { run } = await startActions();
    const { setCookies } = await run((c) => {
      c.cookies.permanent.set("a", "1");
      c.cookies.permanent.signed.set("b", 2);
      c.cookies.encrypted.permanent.set("c", 3);
    });
    const years = setCookies.map(
      (line) => (Date.parse(/Expires=([^;]+)/.exec(line)![1]!) - Date.now()) / 31_556_952_000,
    );
    expect(years.map(Math.round)).toEqual([20, 20, 20]);
  });

  it("are deleted only if the browser may have them", async () => {
    const { run } = await startActions();
    const reply = await run(
      (c) => {
        for (const name of ["pet", "absent"]) c.cookies.delete(name);
        c.cookies.delete("elsewhere", { path: "/admin" });
        return c.cookies.has("pet");
      },
      { headers: { cookie: "pet=cat" } },
    );
    expect(reply.value).toBe(false);
    expect(reply.setCookies.map((line) => line.split("; ", 2).join("; "))).toEqual([
      "pet=; Max-Age=0",
      "elsewhere=; Max-Age=0",
    ]);
  });

  it("have no members of Object among their names", async () => {
    const { run } = await startActions();
    const reply = await run((c) => ["constructor", "__proto__"].map((name) => c.cookies.get(name)), {
      headers: { cookie: "__proto__=x" },
    });
    expect(reply.value).toEqual([undefined, "x"]);
  });

  it.each<[string, (c: Controller) => void]>([
    ["needs another name", (c) => c.cookies.set("a b", "1")],
    ['Did you mean "httpOnly"', (c) => c.cookies.set("a", "1", { httponly: true } as never)],
    ["holds text, not a plain object", (c) => c.cookies.set("a", { value: "1" } as never)],
    ["cannot have secure: false", (c) => c.cookies.set("a", "1", { sameSite: "none", secure: false })],
    ["starts with __Host-", (c) => c.cookies.set("__Host-a", "1", { path: "/admin" })],
    ["a domain without a port", (c) => c.cookies.set("a", "1", { domain: "example.com:80" })],
    ["must be a duration", (c) => c.cookies.set("a", "1", { expires: 60 as never })],
    ["half of a surrogate pair", (c) => c.cookies.set("a", "🎉".slice(1))],
  ])("are refused with %j", async (message, action) => {
    const { run } = await startActions();
    const reply = await run(action);
    expect(reply.error?.message).toContain(message);
    expect(reply.setCookies).toEqual([]);
  });

  it("may have 4096 bytes and no more", async () => {
    const { run } = await startActions();
    expect((await run((c) => c.cookies.set("a", "x".repeat(4095)))).setCookies).toHaveLength(1);
    expect((await run((c) => c.cookies.set("a", "x".repeat(4096)))).error).toBeInstanceOf(CookieOverflowError);
  });
});

describe.each(["signed", "encrypted"] as const)("%s cookies", (kind) => {
  it("are useless under another name, in the other jar, or with any one character changed", async () => {
    const site = await startActions();
    const ann = site.visitor();
    await ann.run((c) => c.cookies[kind].set("user", 7));
    const value = ann.jar.cookies.get("user")!;
    const read = async (name: string, text: string, jar = kind) =>
      (await site.run((c) => c.cookies[jar].get(name), { headers: { cookie: `${name}=${text}` } })).value;
    expect(await read("user", value)).toBe(7);
    expect(await read("admin", value)).toBeUndefined();
    expect(await read("user", value, kind === "signed" ? "encrypted" : "signed")).toBeUndefined();
    for (let at = 0; at < value.length; at++) {
      expect(
        await read("user", value.slice(0, at) + (value[at] === "A" ? "B" : "A") + value.slice(at + 1)),
      ).toBeUndefined();
    }
  });

  it("expire even if the browser keeps sending them", async () => {
    const ann = (await startActions()).visitor();
    await ann.run((c) => c.cookies[kind].set("user", 7, { expires: "1h" }));
    expect((await ann.run((c) => c.cookies[kind].get("user"))).value).toBe(7);
    vi.setSystemTime(Date.now() + 3_600_001);
    expect((await ann.run((c) => c.cookies[kind].get("user"))).value).toBeUndefined();
  });

  it("are read while their secret is listed", async () => {
    const ann = (await startActions()).visitor();
    await ann.run((c) => c.cookies[kind].set("user", 7));
    const readWith = async (secret: string[]) =>
      (await (await startActions({ secret })).run((c) => c.cookies[kind].get("user"), { jar: ann.jar })).value;
    expect(await readWith(["n".repeat(32), TEST_SECRET])).toBe(7);
    expect(await readWith(["n".repeat(32)])).toBeUndefined();
  });
});

it("hides the content of an encrypted cookie", async () => {
  const ann = (await startActions()).visitor();
  await ann.run((c) => {
    c.cookies.signed.set("signed", "hunter2");
    c.cookies.encrypted.set("encrypted", "hunter2");
  });
  const decoded = (name: string) => Buffer.from(ann.jar.cookies.get(name)!.split(".")[2]!, "base64url").toString();
  expect(decoded("signed")).toContain("hunter2");
  expect(decoded("encrypted")).not.toContain("hunter2");
});

describe("a round trip through the browser", () => {
  const text = fc.string({ unit: "binary", maxLength: 12 });
  const key = fc.oneof(text, fc.constantFrom("$date", "$$date", "$", "__proto__", "constructor", "toJSON"));
  const { storable } = fc.letrec((tie) => ({
    storable: fc.oneof(
      { maxDepth: 2 },
      text,
      fc.integer(),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
      fc.constantFrom(true, false, null),
      fc.date({ noInvalidDate: true }),
      fc.array(tie("storable"), { maxLength: 3 }),
      fc.dictionary(key, tie("storable"), { maxKeys: 3, noNullPrototype: true }),
    ),
  }));

  it("keeps any text in a plain cookie", async () => {
    const site = await startActions();
    const property = fc.asyncProperty(fc.stringMatching(/^[\w!#$%&'*+.^`|~-]{1,12}$/), text, async (name, value) => {
      const ann = site.visitor();
      await ann.run((c) => c.cookies.set(name, value));
      expect((await ann.run((c) => c.cookies.get(name))).value).toBe(value);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("keeps any storable value in a signed or encrypted cookie, the session and the flash", async () => {
    const [writer, reader] = [await startActions(), await startActions()];
    const property = fc.asyncProperty(key, storable, async (name, value) => {
      const ann = writer.visitor();
      await ann.run((c) => {
        c.cookies.signed.set("a", value);
        c.cookies.encrypted.set("b", value);
        c.session.set(name, value);
        c.flash.set(name, value);
      });
      const reply = await reader.run(
        (c) => [c.cookies.signed.get("a"), c.cookies.encrypted.get("b"), c.session.get(name), c.flash.get(name)],
        { jar: ann.jar },
      );
      expect(reply.value).toEqual([value, value, value, value]);
    });
    await fc.assert(property, { seed: 2, numRuns: 100 });
  });
});
