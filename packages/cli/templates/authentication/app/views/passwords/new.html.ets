<% provide("title", "Forgot your password?") %>

<h1>Forgot your password?</h1>

<%= formWith({ url: passwordsPath() }, (form) => { %>
  <div class="field">
    <%= form.label("emailAddress") %>
    <%= form.emailField("emailAddress", { value: this.emailAddress, required: true, autocomplete: "username" }) %>
  </div>

  <div class="actions">
    <%= form.submit("Send a reset link") %>
    <%= linkTo("Sign in", newSessionPath()) %>
  </div>
<% }) %>
