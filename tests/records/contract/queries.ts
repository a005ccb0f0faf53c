import { and, desc, eq, gt, sql } from "drizzle-orm";
import { contains, RecordNotFoundError } from "millrace/records";
import { beforeEach, expect, test } from "vitest";
import { watchQueries } from "../databases.js";
import { modelsOn, STAMPS } from "./models.js";

export function queries(journal: any) {
  const { db, posts } = journal;
  const { Post } = modelsOn(journal);
  const ids = async (query: any) => (await query).map(({ id }: any) => id);

  beforeEach(async () => {
    const rows = [1, 2, 3, 4, 5, 6, 7].map((id) => {
      return {
        ...STAMPS,
        id,
        title: `Post ${id}`,
        views: id % 3,
        published: id % 2 === 0,
        seenAt: id % 3 ? new Date(id % 2) : null,
      };
    });
    await db.insert(posts).values(rows);
  });

  test("a search takes its text as it is", async () => {
    await (await Post.find(2)).update({ title: "100% o_k! \\" });
    const found = (text?: string) => ids(Post.where(contains(posts.title, text)));
    expect(await Promise.all(["pOST 3", "%", "_", "k! \\", "P_st", undefined].map(found))).toEqual([
      [3],
      [2],
      [2],
      [2],
      [],
      [],
    ]);
    expect(await found("")).toHaveLength(7);
    expect(() => found("x".repeat(1001))).toThrow(expect.objectContaining({ status: 400 }));
  });

  test("a column or a table that the database lacks names the commands", async () => {
    for (const statement of [
      sql`select missing from posts`,
      sql`select 1 from missing`,
      sql`insert into posts (missing) values (1)`,
    ])
      await expect(db.run ? db.run(statement) : db.execute(statement)).rejects.toThrow(/npm run db:generate/);
  });

  test("conditions, order, limits and scopes combine", async () => {
    expect(await ids(Post.where(gt(posts.id, 2)).order(desc(posts.id)).limit(2).offset(1))).toEqual([6, 5]);
    expect(await ids(Post.where({ id: ["2", 3, "x"], seenAt: [null] }))).toEqual([3]);
    expect(await ids(Post.whereNot({ views: 0 }).live().newest(5))).toEqual([4, 2]);
    expect(await ids(Post.live().where(sql`id = 1 or id = 2`))).toEqual([2]);
    expect([(await Post.first()).id, (await Post.live().last()).id, (await Post.limit(3).last()).id]).toEqual([
      1, 6, 3,
    ]);
    expect([
      await Post.count(),
      await Post.offset(5).count(),
      await Post.exists({ id: 9 }),
      await Post.exists(),
    ]).toEqual([7, 2, false, true]);
    expect([await Post.live().pluck("id"), await Post.limit(1).pluck("id", "published")]).toEqual([
      [2, 4, 6],
      [[1, false]],
    ]);
  });

  test.each([
    ["abc"],
    ["1 or 1=1"],
    ["99999999999"],
    ["9".repeat(30)],
    ["1.5"],
    ["1e0"],
    [" 1"],
    [""],
    ["1\0"],
    [null],
    [undefined],
    [[1]],
    [{ id: 1 }],
    [true],
    [-1],
  ])("the id %j is a 404", (id) => expect(Post.find(id)).rejects.toThrow(RecordNotFoundError));

  test("a missing or odd value matches no row", async () => {
    for (const conditions of [
      { title: undefined },
      undefined,
      and(),
      { authorId: "" },
      { title: { gt: "" } },
      { id: [] },
      { title: "a\0" },
    ]) {
      expect(await Post.where(conditions).count()).toBe(0);
    }
    expect(await Post.whereNot({ title: undefined }).deleteAll()).toBe(0);
    expect(await Post.exists(undefined)).toBe(false);
  });

  test("text is never SQL or a column", () => {
    expect(() => Post.where("1 = 1")).toThrow("A condition is an object");
    expect(() => Post.order("title")).toThrow("order takes a column");
    expect(() => Post.order({ title: "asc; drop table posts" })).toThrow('"asc" or "desc"');
    expect(() => Post.where({ constructor: 1 })).toThrow("has no column");
    expect(() => Post.limit("1")).toThrow("whole number");
  });

  test("updateAll and deleteAll keep to the query", async () => {
    expect(await Post.live().updateAll({ views: sql`${posts.views} + 10` })).toBe(3);
    expect(await Post.order({ views: "desc" }).limit(2).deleteAll()).toBe(2);
    expect(await Post.pluck("id")).toEqual([1, 3, 5, 6, 7]);
    expect([await Post.where({ views: 0 }).destroyAll(), await Post.count()]).toEqual([1, 4]);
  });

  test.each([
    [undefined, 1],
    ["junk", 1],
    ["0", 1],
    ["-2", 1],
    [["2"], 1],
    ["2", 2],
    ["9".repeat(400), 3],
  ])("page %j is page %i", async (page, number) => {
    const found = await Post.paginate({ page, perPage: 3 });
    expect([found.currentPage, found.totalPages, found.totalCount, found[0].id]).toEqual([
      number,
      3,
      7,
      3 * number - 2,
    ]);
  });

  test("batches give what one statement gives, in any order", async () => {
    const orders = [
      [],
      [desc(posts.id)],
      [posts.views],
      [{ seenAt: "asc" }],
      [{ seenAt: "desc", views: "asc" }],
      [{ published: "desc" }],
      [sql`id % 4`],
    ];
    for (const query of orders.flatMap((order) => [
      Post.order(...order),
      Post.order(...order)
        .offset(1)
        .limit(5),
    ])) {
      const read = [];
      for await (const post of query.findEach({ batchSize: 2 })) read.push(post.id);
      expect(read).toEqual(await ids(query));
    }
  });

  test("a batch is read only when it is wanted", async () => {
    const statements = watchQueries();
    for await (const post of Post.findEach({ batchSize: 2 })) if (post.id === 3) break;
    expect(statements).toHaveLength(2);
  });

  test("a failed statement's error holds no value", async () => {
    const failures = await Promise.all([
      db
        .insert(posts)
        .values({ ...STAMPS, id: 1, title: "Private words" })
        .catch((error: Error) => error),
      db
        .insert(posts)
        .values({ ...STAMPS, title: null, body: "Private words" })
        .catch((error: Error) => error),
      db
        .update(posts)
        .set({ id: "Private words" })
        .where(eq(posts.id, 1))
        .catch((error: Error) => error),
    ]);
    expect(failures.map(({ name, violation }) => [name, violation])).toEqual([
      ["QueryError", "unique"],
      ["QueryError", "notNull"],
      ["QueryError", undefined],
    ]);
    for (const error of failures)
      expect(JSON.stringify([error, error.stack, error.cause, error.cause.stack])).not.toContain("Private");
    await expect(Post.where(eq(posts.title, "a\0"))).rejects.toMatchObject({ status: 400 });
  });
}
