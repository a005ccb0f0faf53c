<%= formWith({ model: this.profile, url: "/posts" }, (form) => { %>
  <% for (const name of Object.keys(this.profile)) { %>
    <div><%= form.label(name) %><%= form.textField(name) %></div>
  <% } %>
<% }) %>
