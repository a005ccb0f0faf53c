<p><%= linkTo("Choose a new password", editPasswordUrl(this.token)) %>. The link works once, for 15 minutes.</p>
<p>If you did not ask for this, you can ignore it.</p>
