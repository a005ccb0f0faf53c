<% if (this.comment.persisted) { %>
  <% const isEditor = (await currentUser()) !== undefined %>
  <%= turboStream.append("comments", { partial: "comment", locals: { comment: this.comment, isEditor } }) %>
<% } %>
<%= turboStream.replace("new_comment", { partial: "form", locals: { post: this.post, comment: this.draft } }) %>
