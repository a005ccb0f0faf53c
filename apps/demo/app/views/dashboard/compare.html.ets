<% provide("title", "Three ways to send a slow page") %>
<% provide("head", javascriptIncludeTag("compare", { type: "module" })) %>
<%
  const modes = {
    buffered: "Nothing leaves until all is ready.",
    streamed: "Each part leaves in its turn.",
    deferred: "Panels leave as they finish.",
  };
  const moments = { firstByte: "First byte", heading: "Heading", twoPanels: "Two panels", allPanels: "All panels" };
%>

<h1>Three ways to send a slow page</h1>
<p class="lead">One template and four slow queries. Your browser times a fresh load, and then a click under Turbo.</p>

<div class="race">
  <% for (const [mode, summary] of Object.entries(modes)) { %>
    <section class="card" data-mode="<%= mode %>">
      <h2><%= mode %></h2>
      <p class="byline"><%= summary %></p>
      <table>
        <tr><td></td><th scope="col">Loaded</th><th scope="col">Clicked</th></tr>
        <% for (const [moment, name] of Object.entries(moments)) { %>
          <tr>
            <th scope="row"><%= name %></th>
            <td data-way="load" data-moment="<%= moment %>">…</td>
            <td data-way="click" data-moment="<%= moment %>">…</td>
          </tr>
        <% } %>
      </table>
      <iframe title="The dashboard, <%= mode %>" data-src="<%= timedDashboardPath(mode) %>"></iframe>
      <noscript><%= linkTo(`Open it ${mode}`, timedDashboardPath(mode)) %></noscript>
    </section>
  <% } %>
</div>
<div class="actions"><button type="button" id="again">Run again</button></div>
