<h1><%= appName() %></h1>
<p class="lead"><%= t("home.greeting") %></p>

<div class="cards">
  <section class="card">
    <h2>Change this page</h2>
    <p>Edit <code>app/views/home/index.html.ets</code>. The browser reloads when you save.</p>
  </section>
  <section class="card">
    <h2>Add a page</h2>
    <p>Run <code>npx millrace generate</code> to see what it can write for you.</p>
  </section>
  <section class="card">
    <h2>Check your templates</h2>
    <p><code>npm run check</code> finds a misspelt name before a visitor does.</p>
  </section>
</div>
