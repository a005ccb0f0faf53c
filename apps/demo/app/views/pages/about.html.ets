<% provide("title", "About") %>

<div class="post">
  <h1>About</h1>
  <p>The Sluice is the demo of Millrace. It has <%= pluralize(await this.postCount, "post") %> in a SQLite file.</p>
  <p>
    In production this page is cached as a file, and no controller runs to send it.
    It was written at <%= l(this.renderedAt, { format: "%H:%M:%S %Z" }) %>, and is written again when a post changes.
  </p>
</div>
