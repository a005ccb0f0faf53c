<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <%= javascriptIncludeTag("stopwatch") %>
    <%= stylesheetLinkTag("application", "journal") %>
    <title>Dashboard</title>
  </head>
  <body class="framed">
    <h1>Dashboard</h1>
    <%= yield %>
  </body>
</html>
