<%= render("panels") %>
