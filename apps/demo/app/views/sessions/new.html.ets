<% provide("title", "Sign in") %>

<h1>Sign in</h1>
<p class="lead">The demo's password is <code><%= this.account.password %></code>.</p>

<%= formWith({ url: sessionPath() }, (form) => { %>
  <div class="field">
    <%= form.label("emailAddress") %>
    <%= form.emailField("emailAddress", { value: this.emailAddress, autocomplete: "username" }) %>
  </div>
  <div class="field">
    <%= form.label("password") %>
    <%= form.passwordField("password", { autocomplete: "current-password" }) %>
  </div>
  <%= form.submit("Sign in") %>
<% }) %>
