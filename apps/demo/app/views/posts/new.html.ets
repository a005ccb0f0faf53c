<% provide("title", "Write a post") %>

<h1>Write a post</h1>
<%= render("form", { post: this.post }) %>
