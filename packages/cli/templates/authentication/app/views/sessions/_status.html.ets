<%# locals: {} %>
<% if (await currentUser()) { %>
  <%= buttonTo("Sign out", sessionPath(), { method: "delete" }) %>
<% } else { %>
  <%= linkTo("Sign in", newSessionPath()) %>
<% } %>
