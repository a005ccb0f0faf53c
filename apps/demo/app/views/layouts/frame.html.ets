<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <%= javascriptIncludeTag("stopwatch") %>
    <%= stylesheetLinkTag("application", "journal") %>
    <%= javascriptImportmapTags("application", { preload: false }) %>
    <title>Dashboard</title>
  </head>
  <body class="framed">
    <%= yield %>
  </body>
</html>
