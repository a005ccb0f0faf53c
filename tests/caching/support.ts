import { servePage } from "../streaming/support.js";

export const translations = { en: { hello: "Hello" }, fr: { hello: "Bonjour" } };

/** Serves one streamed page with caching on. `this.count()` tells how often it has been called. */
export async function serveCached(page: Parameters<typeof servePage>[0]) {
  let calls = 0;
  return servePage({
    layout: "[<%= yield %>]",
    create: (controller) => controller.head(204),
    ...page,
    fields: { count: () => ++calls, ...page.fields },
    caching: { performCaching: true, ...page.caching },
  });
}

export const tokenIn = (html: string) => /name="authenticity_token" value="([^"]+)"/.exec(html)?.[1] ?? "";

export const bodies = async (...replies: (() => Promise<{ body: string }>)[]) => {
  const texts: string[] = [];
  for (const reply of replies) texts.push((await reply()).body);
  return texts;
};
