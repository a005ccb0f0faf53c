<% import type { Panel } from "../../models/panels.js" %>
<%# locals: { panel: Panel } %>
<section class="card panel" aria-busy="true">
  <h2><%= panel.title %></h2>
  <p>Loading…</p>
</section>
