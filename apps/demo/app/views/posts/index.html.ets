<div class="masthead">
  <h1>Notes on pages that flow</h1>
  <p class="lead">
    Every page here streams, and keeps its sessions, flash and caches.
    <%= linkTo("See the difference", comparePath(), { data: { turbo: false } }) %>.
  </p>
</div>

<%= render({
  partial: "post",
  collection: await this.page,
  spacerTemplate: "rule",
  cached: true,
}) ?? "No posts yet." %>

<%= paginate(this.page) %>
