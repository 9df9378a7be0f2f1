// Draws templates/site/map.html. One canvas holds every section. A large network is asked for a view at a time.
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

  // The sections, in a group for each class. Other layers that are pushed on `bottomUp` stay above them.
  function sectionLayers(map, head) {
    const groups = head.classes.map(() => L.featureGroup());
    const bottomUp = groups.slice().reverse();
    const tooltip = L.tooltip({ direction: "top" });
    for (const group of bottomUp) {
      group.addTo(map);
      group.on("mouseover", ({ layer, latlng }) =>
        tooltip.setContent(element("span", { textContent: layer.options.tip })).setLatLng(latlng).addTo(map));
      group.on("mouseout", () => tooltip.remove());
      group.on("click", ({ layer }) => location.assign(head.card.replace(/\/0\/$/, `/${layer.options.id}/`)));
    }
    const restack = (layers) => layers.filter((layer) => map.hasLayer(layer)).forEach((layer) => layer.bringToFront());
    return {
      groups,
      bottomUp,
      fill(sections) {
        tooltip.remove();
        groups.forEach((group) => group.clearLayers());
        for (const [id, position, tip, geometry] of sections.sort((one, other) => other[1] - one[1])) {
          const points = L.GeoJSON.coordsToLatLngs(geometry.coordinates, geometry.type === "LineString" ? 0 : 1);
          const { color, weight } = head.classes[position];
          groups[position].addLayer(L.polyline(points, { color, weight, id, tip }));
        }
        restack(bottomUp.slice(groups.length));
      },
      show(position, shown) {
        shown ? groups[position].addTo(map) : groups[position].remove();
        restack(bottomUp);
      },
    };
  }

  // Keeps a large network's view filled: with its sections, or with a picture of them where they are many.
  function follow(root, map, layers) {
    let picture = null, asking = null;
    map.createPane("picture").style.zIndex = 350;

    async function ask(signal) {
      const bounds = map.getBounds().pad(0.1), size = map.getSize().multiplyBy(1.2).round();
      const address = new URL(root.dataset.source, location);
      address.searchParams.set("view", bounds.toBBoxString());
      address.searchParams.set("size", `${size.x},${size.y}`);
      address.searchParams.set("hide", layers.groups.flatMap((group, at) => (map.hasLayer(group) ? [] : [at])));
      const { head, sections } = await (await fetch(address, { signal })).json();
      // The old picture stays until the new one can be shown, so that the map never blinks.
      const image = head.picture && element("img", { src: head.picture, alt: "" });
      if (image) await image.decode();
      if (signal.aborted) return;
      picture?.remove();
      picture = image ? L.imageOverlay(image, bounds, { pane: "picture", className: "map-picture" }).addTo(map) : null;
      layers.fill(sections);
      root.dataset.view = image ? "picture" : "lines";
    }

    async function refresh() {
      asking?.abort();
      const { signal } = (asking = new AbortController());
      root.setAttribute("aria-busy", "true");
      await ask(signal).catch(() => signal.aborted || (root.dataset.view = "failed"));
      if (!signal.aborted) root.removeAttribute("aria-busy");
    }

    map.on("moveend", refresh);
    map.on("click", ({ latlng }) => picture && map.setView(latlng, map.getZoom() + 2));
    return refresh;
  }

  async function draw(root) {
    root.dataset.map = "waiting";
    const response = await fetch(root.dataset.source);
    const { head, sections } = await response.json();
    root.dataset.map = sections.length || head.bounds ? "drawing" : "empty";
    if (root.dataset.map === "empty") return;

    const map = makeMap(root);
    const points = sections.flatMap(([, , , { type, coordinates }]) => (type === "LineString" ? coordinates : coordinates.flat()));
    map.fitBounds(head.bounds ?? L.GeoJSON.coordsToLatLngs(points), { padding: [16, 16], maxZoom: 17 });
    const layers = sectionLayers(map, head);
    layers.fill(sections);
    const refresh = head.bounds && follow(root, map, layers);
    head.classes.forEach((kind, position) => {
      const count = head.counts?.[position] ?? layers.groups[position].getLayers().length;
      if (!count) return;
      root.querySelector(".map-legend").append(legendEntry(kind, count, (shown) => {
        layers.show(position, shown);
        refresh?.();
      }));
    });
    await refresh?.();
    for (const source of root.querySelectorAll("[data-overlay]")) {
      const layer = await overlay(root, map, source);
      if (layer) layers.bottomUp.push(layer);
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
