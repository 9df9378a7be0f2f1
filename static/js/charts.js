// Draws each {% chart %}, also those that htmx brings later. Plotly is fetched only when a page has one.
"use strict";

(() => {
  const source = document.currentScript.dataset.plotly;
  const config = { responsive: true, displayModeBar: false, showSendToCloud: false, showTips: false };
  // Plotly adds an inline style for its maps, which the security policy refuses, unless this id is taken.
  const MAP_STYLE_ID = "9f215cf04c5486422605d13261cb87401f4e7763b6296af81e98efbc0130da53";
  const ONE_LEGEND_ROW = 24; // px
  let loading;

  function plotly() {
    loading ??= new Promise((resolve, reject) => {
      document.head.append(Object.assign(document.createElement("meta"), { id: MAP_STYLE_ID }));
      const script = Object.assign(document.createElement("script"), { src: source, onload: resolve, onerror: reject });
      document.head.append(script);
    });
    return loading;
  }

  function allowScaling(element) {
    for (const svg of element.querySelectorAll(".main-svg")) {
      svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
    }
  }

  // In a narrow chart the legend wraps. It then makes the chart taller instead of squeezing the plot.
  function makeRoomForLegend(element) {
    const legend = element.querySelector(".legend .scrollbox")?.getBBox().height ?? 0;
    element.style.setProperty("--legend", `${Math.max(0, Math.round(legend) - ONE_LEGEND_ROW)}px`);
  }

  async function draw(element) {
    element.dataset.chart = "drawing";
    const figure = JSON.parse(element.querySelector("script").textContent);
    await plotly();
    if (!element.isConnected) return;
    await Plotly.newPlot(element, figure.data, figure.layout, config);
    makeRoomForLegend(element);
    allowScaling(element);
    element.on("plotly_afterplot", () => allowScaling(element));
    // A trace with `meta: "links"` has an address for each point in its `customdata`.
    element.on("plotly_click", ({ points: [point] }) => point.data.meta === "links" && location.assign(point.customdata));
    // A chart in a hidden tab has no size until the tab is shown.
    new ResizeObserver(() => element.offsetWidth && element.data && Plotly.Plots.resize(element)).observe(element);
    element.dataset.chart = "drawn";
  }

  document.addEventListener("htmx:load", () => document.querySelectorAll('[data-chart="waiting"]').forEach(draw));
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (target.dataset?.chart === "drawn") Plotly.purge(target);
  });
})();
