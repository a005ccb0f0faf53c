<% import type { Post } from "../../models/post.js" %>
<%# locals: { post: Post } %>
<article id="<%= domId(post) %>" class="post">
  <h2><%= linkTo(post.title, post) %></h2>
  <p class="byline"><%= dayTag(post.createdAt) %> · <%= pluralize(await post.comments.count(), "comment") %></p>
  <p><%= truncate(post.body, { length: 180, separator: " " }) %></p>
</article>
