// Keeps the scenario form's yearly budgets in step with its first year, its length and its usual budget.
"use strict";

(() => {
  const form = document.querySelector("[data-scenario-form]");

  function showYears() {
    const { first_year: first, years, budget } = form.elements;
    form.querySelectorAll("[data-yearly-budget]").forEach((cell, index) => {
      const input = cell.querySelector("input");
      cell.hidden = input.disabled = index >= years.valueAsNumber;
      input.placeholder = budget.value;
      if (first.value) cell.querySelector("label").textContent = first.valueAsNumber + index;
    });
  }

  form.addEventListener("input", showYears);
  showYears();
})();
