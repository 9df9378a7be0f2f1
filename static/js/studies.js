// A slider that fills in a number field. Letting go with a pointer submits; keys may take several steps first.
"use strict";

for (const slider of document.querySelectorAll("[data-moves]")) {
  const field = document.getElementById(slider.dataset.moves);
  field.placeholder = slider.value;
  slider.addEventListener("input", () => (field.value = slider.value));
  slider.addEventListener("pointerup", () => field.value !== field.defaultValue && slider.form.requestSubmit());
  field.addEventListener("input", () => field.value && (slider.value = field.value));
}
