<% provide("title", "Forgot your password?") %>
<%# Prefetching a link under the pointer would replace the page to come back to. %>
<% provide("head", tag.meta({ name: "turbo-prefetch", content: "false" })) %>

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
