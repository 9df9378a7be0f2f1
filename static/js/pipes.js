// The event forms: nothing typed is lost to a bad connection, a reload or an expired sign-in.
"use strict";

(() => {
  const DRAFT_HOURS = 24;
  const formOf = (event) => event.target.closest?.(".event-form");
  const keyOf = (form) => `sippr-draft-1:${form.dataset.draft}`;
  const isKept = (field) => field.name && !["file", "checkbox"].includes(field.type) && field.name !== "csrfmiddlewaretoken";

  // Storage may be full or forbidden. The form works without it.
  function withDraft(form, act) {
    if (!form?.dataset.draft) return undefined;
    try {
      return act(keyOf(form));
    } catch {
      return undefined;
    }
  }

  function keep(form) {
    const fields = [...form.elements].filter((field) => isKept(field) && (field.type !== "radio" || field.checked));
    const values = Object.fromEntries(fields.map((field) => [field.name, field.value]));
    withDraft(form, (key) => localStorage.setItem(key, JSON.stringify({ at: Date.now(), values })));
  }

  const discard = (form) => withDraft(form, (key) => localStorage.removeItem(key));

  // The submission's token comes back too, so a form that did reach the server is not stored again.
  function restore(form) {
    const draft = withDraft(form, (key) => JSON.parse(localStorage.getItem(key)));
    if (!draft || Date.now() - draft.at > DRAFT_HOURS * 3600e3) return discard(form);
    for (const [name, value] of Object.entries(draft.values)) {
      if (form.elements[name]) form.elements[name].value = value;
    }
    form.querySelector("[data-restored]").hidden = false;
    for (const more of form.querySelectorAll("details")) {
      more.open = [...more.querySelectorAll("input, textarea")].some((field) => field.value);
    }
  }

  function warnOfYear(form) {
    const warning = form.querySelector("[data-first-year]");
    if (!warning) return;
    const year = parseInt(form.elements.date.value, 10);
    warning.hidden = !(year < Number(warning.dataset.firstYear) || year > Number(warning.dataset.lastYear));
  }

  const on = (type, handle) => document.addEventListener(type, (event) => formOf(event) && handle(formOf(event), event));

  on("input", (form) => {
    keep(form);
    warnOfYear(form);
  });
  on("submit", keep);
  on("record-saved", discard);
  on("click", (form, event) => event.target.closest("[data-discard]") && discard(form));
  for (const failure of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
    on(failure, (form) => {
      const notice = form.querySelector("[data-unsent]");
      notice.hidden = false;
      notice.scrollIntoView({ block: "nearest" });
    });
  }

  // The crew's day, which in the morning may be ahead of the server's.
  function today() {
    const now = new Date();
    return new Date(now - now.getTimezoneOffset() * 60e3).toISOString().slice(0, 10);
  }

  function start(root) {
    for (const form of root.querySelectorAll(".event-form:not([data-started])")) {
      form.dataset.started = "";
      const problem = form.querySelector('[role="alert"]:not([hidden])');
      if (problem) problem.scrollIntoView({ block: "nearest" });
      else if (form.dataset.draft) {
        form.elements.date.value = today();
        restore(form);
      }
      warnOfYear(form);
    }
  }
  start(document);
  document.addEventListener("htmx:afterSettle", () => start(document));
})();
