"use strict";

(() => {
  const place = document.getElementById("api-docs");
  SwaggerUIBundle({
    domNode: place,
    url: place.dataset.schema,
    validatorUrl: null, // or it would ask another host
    docExpansion: "list",
    defaultModelsExpandDepth: -1,
    requestInterceptor(request) {
      request.headers["X-CSRFToken"] = place.dataset.csrf;
      return request;
    },
  });
})();
