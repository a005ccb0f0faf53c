<% provide("title", "Archive") %>

<h1>Archive</h1>
<p class="lead">This list was cached at <%= l(new Date(), { format: "%H:%M:%S %Z" }) %>. The header above it is your own.</p>

<ul class="archive">
  <% for (const post of await this.posts) { %>
    <li><%= linkTo(post.title, post) %> <span class="byline"><%= dayTag(post.createdAt) %></span></li>
  <% } %>
</ul>
