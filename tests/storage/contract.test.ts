import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ListObjectsV2Command, S3Client } from "@aws-sdk/client-s3";
import express from "express";
import { Controller } from "millrace";
import { createStorage, diskStore, hasManyAttached, hasOneAttached, s3Store } from "millrace/storage";
import S3rver from "s3rver";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { DIALECTS, openJournal, watchQueries } from "../records/databases.js";
import { startApp } from "../support/app.js";
import { folderWith } from "../support/folder.js";
import { PNG } from "./files.js";

const picture = (name = "dot.png") => new File([PNG], name);
const note = (text: string, name = "note.txt") => new File([text], name, { type: "image/png" });

/** Each gives a function that makes an empty store, and lists its keys. */
const STORES = {
  async disk() {
    return () => {
      const root = folderWith();
      const keys = async () =>
        readdirSync(root, { recursive: true, withFileTypes: true }).flatMap((entry) =>
          entry.isFile() ? entry.name : [],
        );
      return { store: diskStore({ root }), keys };
    };
  },
  async s3() {
    const directory = mkdtempSync(join(tmpdir(), "millrace-s3-"));
    const server = new S3rver({
      address: "127.0.0.1",
      port: 0,
      silent: true,
      directory,
      configureBuckets: [{ name: "files" }],
    });
    const credentials = { accessKeyId: "S3RVER", secretAccessKey: "S3RVER" };
    const settings = {
      endpoint: `http://127.0.0.1:${(await server.run()).port}`,
      region: "us-east-1",
      forcePathStyle: true,
      credentials,
    };
    const client = new S3Client(settings);
    afterAll(async () => {
      client.destroy();
      await server.close();
      rmSync(directory, { recursive: true, force: true });
    });
    return () => {
      const prefix = `${randomBytes(4).toString("hex")}-`;
      const list = () => client.send(new ListObjectsV2Command({ Bucket: "files", Prefix: prefix }));
      const keys = async () => (await list()).Contents?.map(({ Key }) => Key!.slice(prefix.length)) ?? [];
      return { store: s3Store({ bucket: "files", prefix, ...settings }), keys };
    };
  },
};

describe.each([
  ["disk", DIALECTS[0]],
  ["s3", DIALECTS.at(-1)!],
] as const)("attachments on %s, with %s", async (kind, dialect) => {
  const journal = await openJournal(dialect);
  const emptyStore = await STORES[kind]();

  async function start() {
    const { database, recordOf, db } = journal.another();
    const { store, keys } = emptyStore();
    class Post extends recordOf(journal.posts) {
      static schema = z.object({ title: z.string().min(1) });
      get photo() {
        return hasOneAttached(this as any, "photo", { maxSize: "1KB", contentTypes: ["image/*"] });
      }
      get papers() {
        return hasManyAttached(this as any, "papers", { maxCount: 3 });
      }
    }
    class PostsController extends Controller {
      static {
        this.skipForgeryProtection();
        this.stream();
      }
      posts = Post.all();
      index() {}
      async show() {
        const post = await Post.first();
        const key = this.params.get("id");
        this.sendFile(
          key === "photo" ? post.photo : post.papers.find(key),
          JSON.parse(this.params.getString("with") ?? "{}"),
        );
      }
      async create() {
        const post = await Post.findOrInitializeBy({ title: "From a form" });
        await post.update(this.params.expect({ post: ["photo", { papers: [] }] }));
        this.render({ json: post.errors.fullMessages });
      }
    }
    const app = await startApp({
      routes: (r) => r.resources("posts", PostsController, { only: ["index", "show", "create"] }),
      templates: {
        "posts/index.html.ets": "<% for await (const post of this.posts) { %><%= imageTag(post.photo) %><% } %>",
      },
      services: [database, createStorage({ store })],
      compression: true,
    });
    const submit = async (...fields: [string, File | string][]) => {
      const body = new FormData();
      for (const [name, value] of fields) body.append(`post${name}`, value);
      return (await app.fetch("/posts", { method: "POST", body })).json();
    };
    const stored = async (file: File) => (await Post.createOrThrow({ title: "Tides", papers: [file] })).papers.files[0];
    return { ...app, Post: Post as any, db, keys, store, submit, stored };
  }

  test("an action sends a record's own file, by the rules of its URL", async () => {
    const { Post, fetch, stored } = await start();
    const { papers } = await Post.createOrThrow({ title: "Tides", papers: [picture(), note("<script>", "a.html")] });
    const [image, page] = papers.files.map(({ key }: any) => `/posts/${key}`);
    const headersOf = async (path: string) => Object.fromEntries((await fetch(path)).headers);

    expect(await headersOf(image)).toMatchObject({
      "content-type": "image/png",
      "content-length": String(PNG.length),
      "content-disposition": expect.stringMatching(/^inline/),
      "cache-control": "private, no-transform, no-cache",
    });
    expect(
      (await headersOf(`${image}?with={"disposition":"attachment","filename":"b.png"}`))["content-disposition"],
    ).toMatch(/^attachment; filename="b.png"/);
    expect((await headersOf(`${page}?with={"disposition":"inline"}`))["content-disposition"]).toMatch(/^attachment/);
    expect(await (await fetch(page, { headers: { range: "bytes=1-3" } })).text()).toBe("scr");
    expect(
      (
        await fetch(image, {
          headers: { "if-none-match": (await headersOf(image)).etag!, "cache-control": "max-age=0" },
        })
      ).status,
    ).toBe(304);
    const refused = [
      `/posts/${(await stored(note("another's"))).key}`,
      "/posts/photo",
      `${page}?with={"type":"text/html"}`,
    ];
    expect(await Promise.all(refused.map(async (path) => (await fetch(path)).status))).toEqual([404, 404, 500]);
  });

  test("files go from a form to their record, and a form without one keeps them", async () => {
    const { Post, submit, keys } = await start();
    expect(
      await submit(["[photo]", picture("../../dot.txt")], ["[papers][]", ""], ["[papers][]", note("one")]),
    ).toEqual([]);
    expect(await submit(["[photo]", new File([], "")], ["[papers][]", ""], ["[papers][]", note("two")])).toEqual([]);
    const post = await Post.first();
    expect(post.photo).toMatchObject({
      isAttached: true,
      isImage: true,
      filename: "dot.txt",
      contentType: "image/png",
      byteSize: PNG.length,
    });
    expect(await post.photo.download()).toEqual(PNG);
    expect(await Promise.all(post.papers.files.map(async (file: any) => String(await file.download())))).toEqual([
      "one",
      "two",
    ]);
    expect((await keys()).sort()).toEqual([post.photo, ...post.papers].map(({ key }) => key).sort());
    expect(JSON.stringify(post)).not.toContain(post.photo.key);
  });

  test("limits are errors for the form, and leave no file", async () => {
    const { submit, keys } = await start();
    const cases: [[string, File | string][], string][] = [
      [[["[photo]", new File([PNG, Buffer.alloc(1024)], "big.png")]], "Photo is too large (maximum is 1 KB)"],
      [[["[photo]", note("no picture", "fake.png")]], "Photo is not an allowed type of file"],
      [
        [["[photo]", note('<svg xmlns="http://www.w3.org/2000/svg"/>', "drawing.svg")]],
        "Photo is not an allowed type of file",
      ],
      [[["[photo]", "/etc/hostname"]], "Photo is invalid"],
      [Array(4).fill(["[papers][]", note("many")]), "Papers has too many entries (maximum is 3)"],
    ];
    for (const [fields, message] of cases) expect(await submit(...fields)).toEqual([message]);
    expect(await keys()).toEqual([]);
  });

  test("a failed save or a rollback leaves the old file and no new one", async () => {
    const { Post, keys } = await start();
    const post = await Post.create({ title: "Tides", photo: picture("old.png") });
    const before = await keys();
    expect(await post.update({ title: "", photo: picture() })).toBe(false);
    expect(await post.assign({ title: "Tides", views: null }).save()).toBe(false);
    post.views = 1;
    for (const work of [() => post.save(), () => post.photo.purge(), () => post.destroy()]) {
      await expect(Post.transaction(() => work().then(() => Promise.reject(new Error("Undo"))))).rejects.toThrow(
        "Undo",
      );
      expect([await keys(), post.photo.filename]).toEqual([before, "old.png"]);
    }
  });

  test("a replaced, purged or destroyed file goes after the commit", async () => {
    const { Post, keys } = await start();
    const post = await Post.create({ title: "Tides", photo: picture(), papers: [note("one"), note("two")] });
    const { cacheKey } = post;
    await Post.transaction(async () => {
      await post.photo.attach(picture("new.png"));
      await post.papers.files[0].purge();
      expect(await keys()).toHaveLength(4);
    });
    expect([(await keys()).length, post.papers.length, post.cacheKey === cacheKey]).toEqual([2, 1, false]);
    await post.update({ photo: null });
    expect([(await keys()).length, post.photo.isAttached]).toEqual([1, false]);
    await post.destroy();
    expect(await keys()).toEqual([]);
  });

  test("requests that attach at once lose no file and leave none behind", async () => {
    const { Post, keys } = await start();
    const { id } = await Post.create({ title: "Tides" });
    const copies = await Promise.all([1, 2, 3].map(() => Post.find(id)));
    await Promise.all(copies.map((post) => post.updateOrThrow({ photo: picture(), papers: [note("one")] })));
    expect([(await Post.find(id)).papers.length, (await keys()).length]).toEqual([3, 4]);
  });

  test("a store that fails stops the save", async () => {
    const { Post, store, keys } = await start();
    const { write } = store;
    vi.spyOn(store, "write").mockImplementationOnce(write).mockRejectedValueOnce(new Error("Full"));
    await expect(Post.create({ title: "Tides", papers: [note("one"), note("two")] })).rejects.toThrow("Full");
    expect([await Post.count(), await keys()]).toEqual([0, []]);
  });

  test("a list of pictures takes one query, and its URLs work below a prefix", async () => {
    const { Post, app } = await start();
    for (const name of ["a b.png", "é?#.png", ".."]) await Post.create({ title: "Tides", photo: picture(name) });
    const server = express().use("/shop", app.handler).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const origin = `http://127.0.0.1:${(server.address() as any).port}`;
    const statements = watchQueries();
    const paths = [...(await (await fetch(`${origin}/shop/posts`)).text()).matchAll(/src="(\/shop\/[^"]+)"/g)];
    expect(paths).toHaveLength(3);
    for (const [, path] of paths) {
      const response = await fetch(origin + path);
      expect([response.headers.get("content-type"), Buffer.from(await response.arrayBuffer())]).toEqual([
        "image/png",
        PNG,
      ]);
      expect(response.headers.get("content-disposition")).toMatch(/^inline/);
    }
    expect(statements).toHaveLength(1);
  });

  test("ranges and conditions are answered", async () => {
    const { fetch, stored } = await start();
    const text = "0123456789".repeat(500);
    const file = await stored(note(text));
    const ask = async (headers: Record<string, string>, method = "GET") => {
      const response = await fetch(file.path(), { headers, method });
      return [response.status, response.headers.get("content-range"), await response.text()];
    };
    expect(await ask({ range: "bytes=2-4" })).toEqual([206, "bytes 2-4/5000", "234"]);
    expect(await ask({ range: "bytes=-2" })).toEqual([206, "bytes 4998-4999/5000", "89"]);
    expect(await ask({ range: "bytes=-9000" })).toEqual([206, "bytes 0-4999/5000", text]);
    expect(await ask({ range: "bytes=5000-" })).toEqual([416, "bytes */5000", ""]);
    expect(await ask({ range: "bytes=2-4", "if-range": '"other"' })).toEqual([200, null, text]);
    expect(await ask({ "if-none-match": `"${file.key}"`, "cache-control": "max-age=0" })).toEqual([304, null, ""]);
    expect(await ask({}, "HEAD")).toEqual([200, null, ""]);
  });

  test("a URL that is altered, expired or of a purged file is a 404", async () => {
    const { fetch, stored } = await start();
    const file = await stored(note("one"));
    const [path, brief] = [file.path(), file.path({ expiresIn: "1m" })];
    const statusOf = async (each: string) => (await fetch(each)).status;
    expect([
      await statusOf(brief),
      await statusOf(path.replace("storage/", "storage/x")),
      await statusOf(`/millrace/storage/${file.key}`),
    ]).toEqual([200, 404, 404]);
    onTestFinished(() => void vi.useRealTimers());
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 180_000 });
    expect([await statusOf(brief), await statusOf(path)]).toEqual([404, 200]);
    await file.purge();
    expect(await statusOf(path)).toBe(404);
  });

  test.each([
    ["<!DOCTYPE html><script>1</script>", "a.png", "text/html", "application/octet-stream"],
    ['<?xml version="1.0"?>\n<svg onload="1"/>', "a.jpg", "image/svg+xml", "application/octet-stream"],
    [Buffer.from("\ufeff<html>", "utf16le"), "a.mp3", "text/html", "application/octet-stream"],
    ["alert(1)", "a.js", "text/plain", "text/plain"],
    [Buffer.from("caf\xe9;1", "latin1"), "a.CSV", "text/csv", "text/csv"],
    ["", "a.png", "application/octet-stream", "application/octet-stream"],
  ])("%j named %s is %s, and is only downloaded", async (content, name, type, served) => {
    const { fetch, stored } = await start();
    const file = await stored(new File([content], name, { type: "image/png" }));
    const { headers, status } = await fetch(file.path({ disposition: "inline" }));
    expect([
      status,
      file.contentType,
      headers.get("content-type")!.split(";")[0],
      headers.get("x-content-type-options"),
    ]).toEqual([200, type, served, "nosniff"]);
    expect(headers.get("content-disposition")).toMatch(/^attachment/);
  });

  test("a file of several parts comes back whole", async () => {
    const { stored } = await start();
    const bytes = randomBytes(11 * 2 ** 20);
    expect((await (await stored(new File([bytes], "noise"))).download()).equals(bytes)).toBe(true);
  });

  test("the stored format of version 1 opens, a later one is refused, and a form cannot write it", async () => {
    const { Post } = await start();
    const post = await Post.create({ title: "Tides" });
    const photoData =
      '{"version":1,"files":[{"key":"0123456789abcdef0123456789abcdef","filename":"dot.png","contentType":"image/png","byteSize":70}]}';
    await expect(post.update({ photoData })).rejects.toThrow("photoData cannot be set");
    await Post.updateAll({ photoData });
    expect((await post.reload()).photo).toMatchObject({
      key: "0123456789abcdef".repeat(2),
      filename: "dot.png",
      byteSize: 70,
    });
    await Post.updateAll({ photoData: '{"version":2}' });
    await expect(post.photo.attach(picture())).rejects.toThrow("newer Millrace");
  });
});
