"use strict";

(() => {
  const place = document.getElementById("api-docs");
  SwaggerUIBundle({
    domNode: place,
    url: place.dataset.schema,
    validatorUrl: null, // or it would ask another host
    syntaxHighlight: false,
    docExpansion: "list",
    filter: true, // a list this long is drawn only where it is in view, so the browser cannot search it
    defaultModelsExpandDepth: -1,
    requestInterceptor(request) {
      request.headers["X-CSRFToken"] = place.dataset.csrf;
      return request;
    },
  });

  // Swagger UI leaves its parameters' controls unnamed, and its long answers out of the keyboard's reach.
  new MutationObserver(() => {
    for (const control of place.querySelectorAll(":is(select, input, textarea):not([aria-label])")) {
      control.setAttribute("aria-label", control.closest("[data-param-name]")?.dataset.paramName ?? "Value");
    }
    for (const text of place.querySelectorAll("pre:not([tabindex])")) text.tabIndex = 0;
  }).observe(place, { childList: true, subtree: true });
})();
