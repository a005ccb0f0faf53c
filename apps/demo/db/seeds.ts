import { digestPassword } from "../app/models/passwords.js";
import { DEMO_ACCOUNT } from "../app/models/user.js";
import { db } from "./index.js";
import { comments, posts, users } from "./schema/publication.js";

const DAY = 86_400_000;

const ARTICLES = [
  [
    "What a millrace is for",
    "A millrace is the channel that carries water from the pond to the wheel. It does no work of its own. It only makes sure that the water arrives steadily, and does not wait for the pond to fill.\n\nA web page can travel the same way. Its head can leave while the database is still thinking about its body.",
  ],
  [
    "Forms that survive a cache",
    "A form holds a token that belongs to one visitor, and a cache hands one copy to everybody. The two do not mix, unless the cache keeps a gap where the token goes.\n\nHere the gap is filled afresh for each reader, so a cached form still passes forgery protection.",
  ],
  [
    "Four slow panels, one wait",
    "The dashboard has four panels, and each waits on its own query. A template that waits holds up only itself, so all four run at once and the page takes as long as the slowest.\n\nTheir output still arrives in the order of the document. Mark a panel as deferred, and it stops holding its place in the queue.",
  ],
  [
    "The flash, exactly once",
    "Headers leave before a streamed page is rendered, and the session travels in the headers. So the flash is swept before the first byte, even when only the view reads it.\n\nSign in, and then reload: the message shows once.",
  ],
  [
    'Is <b> & "quoting" safe in a title?',
    "Yes. Whatever a template prints is escaped unless it is markup already, and that holds in feeds and attributes too.\n\nTry a comment with <script> in it, and see it come back as text.",
  ],
  [
    "Send the head first",
    "A browser cannot fetch a stylesheet that it has not heard of. Most servers keep that news until the whole page is ready.\n\nThis site's layout runs before its view, and everything that is ready leaves whenever rendering has to wait. The fonts and styles load while the queries run.",
  ],
] as const;

/** Fills a new database, and leaves any other alone. */
export async function seedOnce(): Promise<void> {
  if ((await db.$count(users)) > 0) return;
  const { password, ...account } = DEMO_ACCOUNT;
  const articles = ARTICLES.map(([title, body], index) => {
    const createdAt = new Date(Date.now() - (ARTICLES.length - index) * 11 * DAY);
    return { id: index + 1, title, body, createdAt, updatedAt: createdAt };
  });
  await db.batch([
    db.insert(users).values({ ...account, passwordDigest: await digestPassword(password) }),
    db.insert(posts).values(articles),
    db.insert(comments).values([
      { postId: 3, author: account.name, body: "The comparison page times all three ways in your own browser." },
      { postId: 6, author: account.name, body: "Comments appear without a reload, and also work with JavaScript off." },
    ]),
  ]);
}
