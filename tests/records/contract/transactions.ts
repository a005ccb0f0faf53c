import { deferred, nowOrAfterCommit } from "@millrace/support";
import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { modelsOn, STAMPS } from "./models.js";

export function transactions(journal: any) {
  const { db, tags } = journal;
  const { Author, Post, Tag } = modelsOn(journal);
  const insert = (name: string, into = db) => into.insert(tags).values({ ...STAMPS, name });
  const failing = (work: () => Promise<unknown>) =>
    expect(Post.transaction(() => work().then(() => Promise.reject(new Error("Undo"))))).rejects.toThrow("Undo");

  test("records and plain statements join, and are undone together", async () => {
    const post = new Post({ title: "Tides", comments_attributes: [{ body: "Good" }] });
    await failing(async () => {
      await post.save();
      await insert("sea");
      expect([await Post.count(), await db.$count(tags)]).toEqual([1, 1]);
    });
    expect([await Post.count(), await Tag.count(), post.persisted, post.id]).toEqual([0, 0, false, null]);
    expect([await post.save(), await post.comments.count()]).toEqual([true, 1]);
  });

  test("Drizzle's own transaction is the same thing", async () => {
    const undone = db.transaction(async (tx: any) => {
      await insert("sea", tx);
      await Tag.create({ name: "sky" });
      tx.rollback();
    });
    await expect(undone).rejects.toThrow("Rollback");
    await db.transaction((tx: any) => insert("sand", tx));
    expect(await Tag.pluck("name")).toEqual(["sand"]);
  });

  test("an inner failure undoes only itself, even beside other saves", async () => {
    await Post.transaction(async () => {
      await Promise.all([
        Author.create({ name: "Ada" }),
        Author.create({ name: "Ada" }),
        insert("sea"),
        failing(() => insert("sky")),
      ]);
    });
    expect([await Author.count(), await Tag.pluck("name")]).toEqual([1, ["sea"]]);
  });

  test("a write that outlives a rollback is refused", async () => {
    const ended = deferred();
    let late: Promise<unknown> | undefined;
    await failing(async () => {
      late = ended.promise.then(() => insert("late"));
    });
    ended.resolve();
    await expect(late).rejects.toThrow("rolled back");
  });

  test("another's writes wait their turn, and its reads see nothing yet", async () => {
    const [begun, finish] = [deferred(), deferred()];
    const slow = failing(async () => {
      await insert("undone");
      begun.resolve();
      await finish.promise;
    });
    await begun.promise;
    const second = journal.another();
    const others = Promise.all([
      insert("plain"),
      Tag.create({ name: "record" }),
      insert("lone", journal.another().db),
      second.db.transaction(() => insert("far", second.db)),
    ]);
    expect(await Tag.exists({ name: "undone" })).toBe(false);
    await new Promise((resolve) => setTimeout(resolve, 20));
    finish.resolve();
    await Promise.all([slow, others]);
    expect((await Tag.pluck("name")).sort()).toEqual(["far", "lone", "plain", "record"]);
  });

  test("work waits for the outermost commit, and a rollback drops it", async () => {
    const done: string[] = [];
    await Post.transaction(async () => {
      await Post.transaction(() => nowOrAfterCommit(() => Tag.create({ name: "kept" }).then(() => done.push("kept"))));
      await failing(() => nowOrAfterCommit(() => done.push("dropped")));
      expect(done).toEqual([]);
    });
    expect(done).toEqual(["kept"]);
  });

  test("withLock loses no update", async () => {
    const { id } = await Post.create({ title: "Tides" });
    const copies = await Promise.all([1, 2, 3, 4, 5].map(() => Post.find(id)));
    await Promise.all(copies.map((post) => post.withLock(() => post.update({ views: post.views + 1 }))));
    expect(await Post.pluck("views")).toEqual([5]);
  });

  if (db.all) return;

  test("a swallowed failure does not pass for a commit", async () => {
    const swallowing = Post.transaction(() => insert("sea").then(() => db.execute(sql`select 1 / 0`).catch(() => {})));
    await expect(swallowing).rejects.toThrow("rolled back");
  });

  test("a lost connection fails its transaction and nothing else", async () => {
    const { db: outsider } = journal.another();
    const lost = Post.transaction(async () => {
      const { rows } = await db.execute(sql`select pg_backend_pid() as pid`);
      await outsider.execute(sql`select pg_terminate_backend(${rows[0].pid}, 2000)`);
    });
    await expect(lost).rejects.toMatchObject({ name: "QueryError" });
    expect((await Tag.create({ name: "sea" })).persisted).toBe(true);
  });
}
