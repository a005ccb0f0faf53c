<% provide("title", "Choose a new password") %>

<h1>Choose a new password</h1>

<%= formWith({ url: passwordPath(this.token), method: "patch" }, (form) => { %>
  <%= render("errors", { errors: this.user.errors }) %>

  <div class="field">
    <%= form.label("password", "New password") %>
    <%= form.passwordField("password", { required: true, minlength: 8, autocomplete: "new-password" }) %>
  </div>

  <div class="actions">
    <%= form.submit("Save password") %>
  </div>
<% }) %>
