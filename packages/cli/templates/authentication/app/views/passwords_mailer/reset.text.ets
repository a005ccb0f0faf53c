Choose a new password here. The link works once, for 15 minutes.

<%= editPasswordUrl(this.token) %>

If you did not ask for this, you can ignore it.
