// The service worker: opens the damage form with no connection, and sends the outbox while the form is closed.
// The server's /crew-worker.js defines SETTINGS and imports this.
"use strict";

const CACHE = "sippr-crew-1";
const PATIENCE_SECONDS = 3; // a weak signal is worse than none
const KEPT = [SETTINGS.urls.app, ...SETTINGS.files];
// Where else a crew starts: the home page, the search for a section and the plain damage form.
const STARTS = /^\/($|networks\/\d+\/find\/$|sections\/\d+\/damages\/add\/$)/;

self.addEventListener("install", (event) => {
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(KEPT)).then(() => self.skipWaiting()));
});
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

// The server's copy if it comes in time, so that an upgrade or another language shows at once.
async function freshOrKept(event, path) {
  const cache = await caches.open(CACHE);
  const fresh = fetch(event.request).then(async (response) => {
    if (response.ok) await cache.put(path, response.clone()).catch(() => {});
    return response;
  });
  event.waitUntil(fresh.catch(() => {}));
  const kept = await cache.match(path, { ignoreVary: true });
  if (!kept) return fresh;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_SECONDS * 1000, kept));
  return Promise.race([late, fresh.then((response) => (response.ok ? response : kept), () => kept)]);
}

self.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  if (event.request.method !== "GET" || origin !== location.origin) return;
  if (KEPT.includes(pathname)) event.respondWith(freshOrKept(event, pathname));
  else if (event.request.mode === "navigate" && STARTS.test(pathname)) {
    event.respondWith(fetch(event.request).catch(() => Response.redirect(SETTINGS.urls.app)));
  }
});

// A browser that has Background Sync calls this when the connection returns, and again later if it fails.
self.addEventListener("sync", (event) => event.waitUntil((async () => {
  const { link, person } = await Outbox.contact(SETTINGS.urls);
  if (link === "offline" || (person && await Outbox.send(SETTINGS.urls, person))) throw new Error("entries still wait");
})()));
