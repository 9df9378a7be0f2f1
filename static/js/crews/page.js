// What the parts of the damage form's page share.
"use strict";

const Page = (() => {
  const { urls, limits } = JSON.parse(document.getElementById("settings").textContent);
  const language = document.documentElement.lang;
  const at = (id) => document.getElementById(id);

  function word(name, values = {}) {
    const shown = (value) => (typeof value === "number" ? value.toLocaleString(language, { maximumFractionDigits: 1 }) : value);
    return document.querySelector(`[data-word="${name}"]`).textContent.replace(/\{(\w+)\}/g, (_, key) => shown(values[key]));
  }

  // Children are elements or plain text, never markup. Empty ones are left out.
  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children.filter(Boolean));
    return made;
  }

  const button = (className, onclick, ...children) => element("button", { type: "button", className, onclick }, ...children);

  function say(id, text) {
    if (at(id).textContent !== text) at(id).textContent = text; // or a screen reader would repeat it
    at(id).hidden = !text;
  }

  // Resolves with the phone's position, or with nothing.
  const locate = () => new Promise((resolve) => {
    const found = ({ coords }) => resolve({
      longitude: Number(coords.longitude.toFixed(6)), latitude: Number(coords.latitude.toFixed(6)), accuracy: Math.ceil(coords.accuracy),
      taken: Date.now(),
    });
    if (!navigator.geolocation) resolve();
    else navigator.geolocation.getCurrentPosition(found, () => resolve(), { enableHighAccuracy: true, timeout: 30e3, maximumAge: 10e3 });
  });

  return { urls, limits, language, at, word, element, button, say, locate };
})();
