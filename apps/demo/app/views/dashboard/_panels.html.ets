<%# locals: {} %>
<div class="cards">
  <% for (const panel of this.panels) { %>
    <%= render({ partial: "panel", locals: { panel }, defer: this.isDeferred, fallback: "loading" }) %>
  <% } %>
</div>
