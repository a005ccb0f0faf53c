<% import type { Post } from "../../models/post.js" %>
<%# locals: { post: Post } %>
<%= formWith({ model: post }, (form) => { %>
  <%= render("errors", { errors: post.errors }) %>
  <div class="field">
    <%= form.label("title") %>
    <%= form.textField("title") %>
  </div>
  <div class="field">
    <%= form.label("body") %>
    <%= form.textArea("body", { rows: 12 }) %>
  </div>
  <%= form.submit(post.persisted ? "Save" : "Publish") %>
<% }) %>
