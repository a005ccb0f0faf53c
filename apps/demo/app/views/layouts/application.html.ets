<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="icon" href="/icon.svg" type="image/svg+xml">
    <%= stylesheetLinkTag("application", "journal", { data: { turboTrack: "reload" } }) %>
    <%= autoDiscoveryLinkTag("rss", "/feed.rss", { title: "The Sluice" }) %>
    <%= cspMetaTag() %>
    <%= javascriptImportmapTags("application", { preload: ["application", "@hotwired/turbo", "millrace/client"] }) %>
    <title><%= yield("title") || "The Sluice" %></title>
    <%= yield("head") %>
  </head>
  <body>
    <header class="site">
      <%= linkTo("The Sluice", rootPath()) %>
      <nav aria-label="Main">
        <%= navLink("Archive", archivePath()) %>
        <%= navLink("Dashboard", dashboardPath()) %>
        <%= navLink("Compare", comparePath(), { turbo: false }) %>
        <%= navLink("About", aboutPath(), { turbo: false }) %>
        <%= this.isAnonymous ? null : render("sessions/status") %>
      </nav>
    </header>
    <main>
      <%= this.isAnonymous ? null : render("flash") %>
      <%= yield %>
    </main>
    <footer>A demo of Millrace · <a href="/feed.rss" data-turbo="false">RSS</a></footer>
  </body>
</html>
