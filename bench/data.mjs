export const postsOf = (length) =>
  Array.from({ length }, (_, i) => ({
    id: i + 1,
    title: i % 5 ? `Notes on streaming, part ${i}` : `Q&A: is <b> "safe" in part ${i}?`,
    author: `Author ${i % 7}`,
    summary: `A summary of post ${i} that runs for a sentence or two, as a listing page would show it to a reader.`,
    tags: ["alpha", "beta", "gamma"].slice(0, 1 + (i % 3)),
    comments: i % 9,
  }));

export const data = { title: "Posts & notes", user: "Guest", posts: postsOf(50) };

const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
const SPECIAL = /[&<>"']/;

function e(text) {
  if (!SPECIAL.test(text)) return text;
  let escaped = "";
  let copied = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code !== 38 && code !== 60 && code !== 62 && code !== 34 && code !== 39) continue;
    escaped += text.slice(copied, index) + ENTITIES[text[index]];
    copied = index + 1;
  }
  return escaped + text.slice(copied);
}

/** The limit: the page as template literals, with every string escaped and no function for a partial. */
export function handWritten({ title, user, posts }) {
  let rows = "";
  for (const post of posts) {
    let tags = "";
    for (const tag of post.tags) tags += `<li>${e(tag)}</li>`;
    const comments = post.comments ? `<span>${post.comments} comments</span>` : "";
    if (rows !== "") rows += "<hr>";
    rows += `<article id="post_${post.id}"><h2><a href="/posts/${post.id}">${e(post.title)}</a></h2><p class="by">by ${e(post.author)}</p><p>${e(post.summary)}</p><ul>${tags}</ul>${comments}</article>`;
  }
  return `<html><head><title>${e(title)}</title></head><body><header><a href="/">Home</a> ${e(user)}</header><main><h1>${e(title)}</h1>${rows}</main></body></html>`;
}
