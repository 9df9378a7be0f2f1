// Behaviour that every page shares. The content security policy allows no inline script.
"use strict";

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});

document.addEventListener("change", (event) => {
  if (event.target.closest("[data-submit-on-change]")) event.target.form?.requestSubmit();
});

// A partial update that fails must not pass unseen.
const offline = (shown) => () => document.getElementById("connection-lost")?.toggleAttribute("hidden", !shown);
document.addEventListener("htmx:sendError", offline(true));
document.addEventListener("htmx:responseError", offline(true));
document.addEventListener("htmx:beforeOnLoad", offline(false));

// A page with nothing to lose reloads when the mark inside such an element announces new results.
for (const element of document.querySelectorAll("[data-reload-on]")) {
  element.addEventListener(element.dataset.reloadOn, () => location.reload());
}
