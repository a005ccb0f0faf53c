<% import type { Errors } from "millrace" %>
<%# locals: { errors: Errors } %>
<% if (errors.hasAny) { %>
  <div class="alert" role="alert">
    <h2>Please correct <%= pluralize(errors.size, "error", "errors") %></h2>
    <ul>
      <% for (const message of errors.fullMessages) { %>
        <li><%= message %></li>
      <% } %>
    </ul>
  </div>
<% } %>
