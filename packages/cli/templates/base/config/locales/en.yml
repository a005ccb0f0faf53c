# Read with t("home.greeting") in templates and this.t("home.greeting") in controllers.
en:
  home:
    greeting: Your app is running.
