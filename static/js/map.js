// Draws templates/site/map.html. One canvas holds every section, which stays smooth at tens of thousands.
"use strict";

(() => {
  function element(tag, properties) {
    return Object.assign(document.createElement(tag), properties);
  }

  function legendEntry(kind, count, toggle) {
    const box = element("input", { type: "checkbox", checked: true, className: "form-check-input m-0" });
    box.addEventListener("change", () => toggle(box.checked));
    const line = element("span", { className: "map-line" });
    line.style.borderTop = `${kind.weight}px ${kind.dashArray ? "dotted" : "solid"} ${kind.color}`;
    const label = element("label");
    label.append(box, line, `${kind.label} (${count.toLocaleString(document.documentElement.lang)})`);
    return label;
  }

  function makeMap(root) {
    const { tiles, credit, zoomIn, zoomOut, metres, kilometres } = root.dataset;
    const map = L.map(root.querySelector(".map"), {
      renderer: L.canvas({ tolerance: 6 }), zoomControl: false, attributionControl: false, zoomSnap: 0.25, maxZoom: 20,
    });
    L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
    const Scale = L.Control.Scale.extend({
      _updateScale(bar, text, ratio) {
        L.Control.Scale.prototype._updateScale.call(this, bar, text.replace(/km$/, kilometres).replace(/ m$/, ` ${metres}`), ratio);
      },
    });
    new Scale({ imperial: false }).addTo(map);
    if (tiles) {
      L.control.attribution({ prefix: false }).addTo(map);
      const attribution = element("span", { textContent: credit }).innerHTML;
      L.tileLayer(tiles, { attribution, maxZoom: 20, maxNativeZoom: 18, opacity: 0.6, referrerPolicy: "origin" }).addTo(map);
    }
    return map;
  }

  // Another app's points and lines, over the sections.
  async function overlay(root, map, source) {
    const { features } = await (await fetch(source.dataset.overlay)).json();
    if (!features.length) return;
    const style = { color: "#111827", weight: 3, dashArray: "2 6", fillColor: "#f0e442", fillOpacity: 1 };
    const layer = L.geoJSON(features, {
      style: ({ geometry }) => (geometry.type === "Point" ? { ...style, weight: 2, dashArray: null } : style),
      pointToLayer: (_feature, place) => L.circleMarker(place, { radius: 6 }),
      onEachFeature({ properties: { label, url } }, shape) {
        shape.bindTooltip(() => element("span", { textContent: label }), { direction: "top", sticky: true });
        if (url) shape.on("click", () => location.assign(url));
      },
    }).addTo(map);
    root.querySelector(".map-legend").append(legendEntry({ ...style, label: source.textContent }, features.length,
      (shown) => (shown ? layer.addTo(map) : layer.remove())));
    return layer;
  }

  async function draw(root) {
    root.dataset.map = "waiting";
    const response = await fetch(root.dataset.source);
    const { head, sections } = await response.json();
    root.dataset.map = sections.length ? "drawing" : "empty";
    if (!sections.length) return;

    const lines = head.classes.map(() => []);
    for (const [id, position, tip, geometry] of sections) {
      const points = L.GeoJSON.coordsToLatLngs(geometry.coordinates, geometry.type === "LineString" ? 0 : 1);
      const { color, weight } = head.classes[position];
      lines[position].push(L.polyline(points, { color, weight, id, tip }));
    }
    const map = makeMap(root);
    const groups = lines.map((members) => L.featureGroup(members));
    map.fitBounds(L.featureGroup(groups).getBounds(), { padding: [16, 16], maxZoom: 17 });
    const tooltip = L.tooltip({ direction: "top" });
    const bottomUp = groups.slice().reverse();
    for (const group of bottomUp) {
      group.addTo(map);
      group.on("mouseover", ({ layer, latlng }) =>
        tooltip.setContent(element("span", { textContent: layer.options.tip })).setLatLng(latlng).addTo(map));
      group.on("mouseout", () => tooltip.remove());
      group.on("click", ({ layer }) => location.assign(head.card.replace(/\/0\/$/, `/${layer.options.id}/`)));
    }
    head.classes.forEach((kind, position) => {
      if (!lines[position].length) return;
      root.querySelector(".map-legend").append(legendEntry(kind, lines[position].length, (shown) => {
        shown ? groups[position].addTo(map) : groups[position].remove();
        bottomUp.filter((group) => map.hasLayer(group)).forEach((group) => group.bringToFront());
      }));
    });
    for (const source of root.querySelectorAll("[data-overlay]")) {
      const layer = await overlay(root, map, source);
      if (layer) bottomUp.push(layer);
    }
    root.dataset.map = "drawn";
  }

  for (const root of document.querySelectorAll("[data-map]")) {
    draw(root).catch((error) => {
      root.dataset.map = "failed";
      throw error;
    });
  }
})();
