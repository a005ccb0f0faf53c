<% provide("title", "Add a comment") %>

<h1>Comment on <%= linkTo(this.post.title, this.post) %></h1>
<%= render("form", { post: this.post, comment: this.draft }) %>
