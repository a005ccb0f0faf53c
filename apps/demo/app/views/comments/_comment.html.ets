<% import type { Comment } from "../../models/comment.js" %>
<%# locals: { comment: Comment; isEditor: boolean } %>
<article id="<%= domId(comment) %>" class="card comment">
  <p class="byline"><strong><%= comment.author %></strong> · <%= dayTag(comment.createdAt) %></p>
  <%= simpleFormat(h(comment.body)) %>
  <% if (isEditor) { %>
    <%= buttonTo("Remove", postCommentPath(comment.postId, comment), { method: "delete", class: "quiet" }) %>
  <% } %>
</article>
