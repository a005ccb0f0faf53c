<h1>Dashboard</h1>
<%= render("panels") %>
