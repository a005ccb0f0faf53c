import type { ControllerView, XmlBuilder } from "millrace";
import type { PostsController } from "../../controllers/posts-controller.js";

export default async function (this: PostsController, xml: XmlBuilder, view: ControllerView): Promise<void> {
  const posts = await this.posts;
  xml.instruct();
  xml.rss({ version: "2.0", "xmlns:atom": "http://www.w3.org/2005/Atom" }, () => {
    xml.channel(() => {
      xml.title("The Sluice");
      xml.description("Notes on pages that flow");
      xml.link(view.rootUrl());
      xml.tag("atom:link", { href: view.feedUrl(), rel: "self", type: "application/rss+xml" });
      for (const post of posts) {
        xml.item(() => {
          xml.title(post.title);
          xml.description(view.simpleFormat(view.h(post.body)));
          xml.pubDate(post.createdAt?.toUTCString());
          xml.link(view.postUrl(post));
          xml.guid(view.postUrl(post));
        });
      }
    });
  });
}
