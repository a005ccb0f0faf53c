<% provide("title", "Choose a new password") %>
<%# Prefetching a link under the pointer would replace the page to come back to. %>
<% provide("head", tag.meta({ name: "turbo-prefetch", content: "false" })) %>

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
