<hr>
