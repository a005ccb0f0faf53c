<%= yield -%>
