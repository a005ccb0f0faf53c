<% provide("title", "Create an account") %>
<%# Prefetching a link under the pointer would replace the page to come back to. %>
<% provide("head", tag.meta({ name: "turbo-prefetch", content: "false" })) %>

<h1>Create an account</h1>

<%= formWith({ model: this.user, url: registrationPath() }, (form) => { %>
  <%= render("errors", { errors: this.user.errors }) %>

  <div class="field">
    <%= form.label("emailAddress") %>
    <%= form.emailField("emailAddress", { required: true, autocomplete: "username" }) %>
  </div>

  <div class="field">
    <%= form.label("password") %>
    <%= form.passwordField("password", { required: true, minlength: 8, autocomplete: "new-password" }) %>
  </div>

  <div class="actions">
    <%= form.submit("Create account") %>
    <%= linkTo("Sign in", newSessionPath()) %>
  </div>
<% }) %>
