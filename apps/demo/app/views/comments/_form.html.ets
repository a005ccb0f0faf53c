<% import type { Comment } from "../../models/comment.js" %>
<% import type { Post } from "../../models/post.js" %>
<%# locals: { post: Post; comment: Comment } %>
<%= formWith({ model: [post, comment], id: "new_comment" }, (form) => { %>
  <%= render("errors", { errors: comment.errors }) %>
  <div class="field">
    <%= form.label("author", "Your name") %>
    <%= form.textField("author", { autocomplete: "name" }) %>
  </div>
  <div class="field">
    <%= form.label("body", "Your comment") %>
    <%= form.textArea("body", { rows: 3 }) %>
  </div>
  <%= form.submit("Add comment") %>
<% }) %>
