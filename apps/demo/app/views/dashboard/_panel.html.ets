<% import type { Panel } from "../../models/panels.js" %>
<%# locals: { panel: Panel } %>
<section class="card panel" data-loaded>
  <h2><%= panel.title %> <small><%= panel.latency %> ms</small></h2>
  <p><%= await valueFor(panel) %></p>
</section>
