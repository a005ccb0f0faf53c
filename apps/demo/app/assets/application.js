import "@hotwired/turbo";
import "millrace/client";
