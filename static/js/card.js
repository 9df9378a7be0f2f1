// A folded panel of the card loads when it is opened, and again after each change while it is open.
"use strict";

(() => {
  const panels = () => [...document.querySelectorAll("[data-panel]")];

  function load(panel) {
    if (panel.dataset.panel !== "stale" || !panel.parentElement.open) return;
    panel.dataset.panel = "loading";
    htmx.trigger(panel, "load-panel");
  }

  document.addEventListener("toggle", () => panels().forEach(load), true);
  document.addEventListener("htmx:afterRequest", ({ target, detail }) => {
    // A panel that failed is tried again when it is next opened.
    if (target.dataset?.panel === "loading") target.dataset.panel = detail.successful ? "loaded" : "stale";
  });
  for (const change of ["record-saved", "results-changed"]) {
    document.addEventListener(change, () => {
      for (const panel of panels()) {
        panel.dataset.panel = "stale";
        load(panel);
      }
    });
  }

  // The printed card is the whole card, so its panels and their charts must be there first.
  const BUSY = '[data-panel="loading"], [data-chart="waiting"], [data-chart="drawing"]';
  document.addEventListener("click", async ({ target }) => {
    if (!target.closest("[data-print-card]")) return;
    for (const panel of panels()) {
      panel.parentElement.open = true;
      load(panel);
    }
    for (let waits = 0; waits < 150 && document.querySelector(BUSY); waits++) {
      await new Promise((resume) => setTimeout(resume, 100));
    }
    window.print();
  });
})();
