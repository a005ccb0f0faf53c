<% provide("title", this.post.title) %>
<% const isEditor = (await currentUser()) !== undefined %>

<% cache(this.post, () => { %>
  <article class="post">
    <h1><%= this.post.title %></h1>
    <p class="byline"><%= dayTag(this.post.createdAt) %></p>
    <%= simpleFormat(h(this.post.body)) %>
  </article>
<% }) %>

<% if (isEditor) { %>
  <div class="actions">
    <%= linkTo("Edit", editPostPath(this.post), { class: "button" }) %>
    <%= buttonTo("Delete", this.post, { method: "delete", class: "danger", form: { data: { turboConfirm: "Delete this post?" } } }) %>
  </div>
<% } %>

<hr>
<h2>Comments</h2>
<%= turboStreamFrom(this.post) %>
<div id="comments">
  <%= render({
    partial: "comments/comment",
    collection: this.comments,
    locals: { isEditor },
    cached: (comment) => [comment, isEditor],
  }) %>
</div>
<%= render("comments/form", { post: this.post, comment: this.comment }) %>
