<% provide("title", "Edit the post") %>

<h1>Edit the post</h1>
<%= render("form", { post: this.post }) %>
