<%# locals: {} %>
<% if (await currentUser()) { %>
  <%= navLink("Write", newPostPath()) %>
  <%= buttonTo("Sign out", sessionPath(), { method: "delete", class: "quiet" }) %>
<% } else { %>
  <%= navLink("Sign in", newSessionPath()) %>
<% } %>
