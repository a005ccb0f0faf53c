<%= linkTo("Open the dashboard", request.path) %>
