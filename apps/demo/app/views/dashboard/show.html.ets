<% provide("title", "Dashboard") %>

<h1>Dashboard</h1>
<p class="lead">Each panel waits on a query that has been slowed down. All four wait at once.</p>
<%= render("panels") %>
