<!doctype html>
<html lang="<%= this.locale %>">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="icon" href="/icon.svg" type="image/svg+xml">
    <%= stylesheetLinkTag("application", { data: { turboTrack: "reload" } }) %>
    <%= javascriptImportmapTags() %>
    <title><%= yield("title") || appName() %></title>
    <%= yield("head") %>
  </head>
  <body>
    <header class="site">
      <%= linkTo(appName(), "/") %>
    </header>
    <main>
      <% if (notice) { %>
        <p class="notice" role="status"><%= notice %></p>
      <% } %>
      <% if (alert) { %>
        <p class="alert" role="alert"><%= alert %></p>
      <% } %>
      <%= yield %>
    </main>
  </body>
</html>
