// Draws templates/pipes/choices.html: a click on a pipe presses its button.
"use strict";

(() => {
  const root = document.getElementById("choices-map");
  const { tiles, credit, zoomIn, zoomOut, metres, kilometres } = root.dataset;
  const { point, lines } = JSON.parse(document.getElementById("drawing").textContent);
  const text = (content) => Object.assign(document.createElement("span"), { textContent: content });
  const NUMBERED = 6;

  const map = L.map(root, { zoomControl: false, attributionControl: false, maxZoom: 21 }).setView(point, 17);
  L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
  const scale = L.control.scale({ imperial: false });
  scale._updateScale = (bar, label, ratio) =>
    L.Control.Scale.prototype._updateScale.call(scale, bar, label.replace(/km$/, kilometres).replace(/ m$/, ` ${metres}`), ratio);
  scale.addTo(map);
  if (tiles) {
    L.control.attribution({ prefix: false }).addTo(map);
    L.tileLayer(tiles, { attribution: text(credit).innerHTML, maxZoom: 21, maxNativeZoom: 18, opacity: 0.6, referrerPolicy: "origin" }).addTo(map);
  }

  const buttons = [...document.querySelectorAll("[data-choice]")];
  const paths = lines.map(({ type, coordinates }) => L.GeoJSON.coordsToLatLngs(type === "LineString" ? [coordinates] : coordinates, 1));

  // Where a pipe passes the damage, a little way along it, so that the numbers at a junction stand apart.
  function labelPlace(path) {
    const flat = (place) => map.project(place, 20);
    const here = flat(point);
    const pieces = path.flatMap((line) => line.slice(1).map((end, index) => [flat(line[index]), flat(end)]));
    const away = ([a, b]) => L.LineUtil.pointToSegmentDistance(here, a, b);
    const [a, b] = pieces.reduce((best, piece) => (away(piece) < away(best) ? piece : best));
    const nearest = L.LineUtil.closestPointOnSegment(here, a, b);
    const far = nearest.distanceTo(a) > nearest.distanceTo(b) ? a : b;
    return map.unproject(nearest.add(far.subtract(nearest).multiplyBy(Math.min(0.5, 400 / (nearest.distanceTo(far) || 1)))), 20);
  }

  const shown = L.latLng(point).toBounds(80);
  // The farthest first, so that the nearest lie on top.
  for (const [index, button] of [...buttons.entries()].reverse()) {
    const current = "current" in button.dataset;
    const style = { color: current ? "#0b5cad" : "#6b7686", weight: current ? 7 : 4 };
    const line = L.polyline(paths[index], { ...style, interactive: false }).addTo(map);
    const light = (on) => () => {
      line.setStyle(on ? { color: "#b45309", weight: 8 } : style);
      button.classList.toggle("lit", on);
    };
    const targets = [L.polyline(paths[index], { weight: 18, opacity: 0, className: `choice-${index + 1}` })];
    if (index < NUMBERED || current) {
      const place = labelPlace(paths[index]);
      const icon = L.divIcon({ className: "choice-number", html: text(index + 1), iconSize: [24, 24] });
      targets.push(L.marker(place, { icon, keyboard: false }));
      if (index < 3 || current) shown.extend(place);
    }
    for (const target of targets) {
      target.bindTooltip(text(button.value), { sticky: true }).addTo(map);
      target.on({ click: () => button.click(), mouseover: light(true), mouseout: light(false) });
    }
    for (const type of ["mouseenter", "focus"]) button.addEventListener(type, light(true));
    for (const type of ["mouseleave", "blur"]) button.addEventListener(type, light(false));
  }
  L.circleMarker(point, { radius: 8, color: "#fff", weight: 2, fillColor: "#b42318", fillOpacity: 1, interactive: false }).addTo(map);
  map.fitBounds(shown, { padding: [30, 30], maxZoom: 19, animate: false });
})();
