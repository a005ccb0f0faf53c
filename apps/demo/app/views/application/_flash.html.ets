<%# locals: {} %>
<% if (notice) { %>
  <p class="notice" role="status"><%= notice %></p>
<% } %>
<% if (alert) { %>
  <p class="alert" role="alert"><%= alert %></p>
<% } %>
