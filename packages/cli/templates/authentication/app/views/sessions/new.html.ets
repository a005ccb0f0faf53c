<% provide("title", "Sign in") %>
<%# Prefetching a link under the pointer would replace the page to come back to. %>
<% provide("head", tag.meta({ name: "turbo-prefetch", content: "false" })) %>

<h1>Sign in</h1>

<%= formWith({ url: sessionPath() }, (form) => { %>
  <div class="field">
    <%= form.label("emailAddress") %>
    <%= form.emailField("emailAddress", { value: this.emailAddress, required: true, autocomplete: "username" }) %>
  </div>

  <div class="field">
    <%= form.label("password") %>
    <%= form.passwordField("password", { required: true, autocomplete: "current-password" }) %>
  </div>

  <div class="actions">
    <%= form.submit("Sign in") %>
    <%= linkTo("Forgot password?", newPasswordPath()) %>
    <%= linkTo("Create an account", newRegistrationPath()) %>
  </div>
<% }) %>
