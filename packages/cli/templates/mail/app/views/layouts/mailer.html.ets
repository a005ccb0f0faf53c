<!doctype html>
<html lang="<%= this.locale %>">
  <head>
    <meta charset="utf-8">
  </head>
  <body>
    <%= yield %>
  </body>
</html>
