// Sending entries. One stops waiting only when the server says "sent" or "refused" of it. Anything else,
// a lost answer included, means sending it again: the server knows a repeat by the entry's key.
"use strict";

const Outbox = (() => {
  const ASKING_SECONDS = 10;
  const SENDING_SECONDS = 180;
  const SENT_KEPT_DAYS = 14;
  const news = new BroadcastChannel("sippr-crew");

  // A request that needs a sign-in is redirected, which shows here as an answer of that type.
  function ask(url, seconds, options = {}) {
    const giveUp = new AbortController();
    setTimeout(() => giveUp.abort(), seconds * 1000);
    return fetch(url, { redirect: "manual", cache: "no-store", signal: giveUp.signal, ...options });
  }

  // The state of the link, and who is signed in if it is "online".
  async function contact(urls) {
    try {
      const response = await ask(urls.person, ASKING_SECONDS);
      if (response.type === "opaqueredirect") return { link: "signedOut" };
      if (response.status === 403) return { link: "forbidden" };
      const person = await response.json();
      return response.ok && person.token ? { link: "online", person } : { link: "offline" };
    } catch {
      return { link: "offline" };
    }
  }

  function bodyOf(entry) {
    const body = new FormData();
    const { key, author, network, section, point, values } = entry;
    const fields = { ...values, key, author, network, section_id: section?.pk, longitude: point?.longitude, latitude: point?.latitude };
    for (const [name, value] of Object.entries(fields)) body.set(name, value ?? "");
    for (const { name, content } of entry.photos) body.append("photo", new Blob([content]), name);
    return body;
  }

  async function answerTo(entry, urls, token) {
    const options = { method: "POST", body: bodyOf(entry), headers: { "X-CSRFToken": token } };
    const response = await ask(urls.entries, SENDING_SECONDS, options);
    if (response.status === 413) return { state: "refused", messages: [], tooLarge: true };
    const answer = response.ok ? await response.json() : {};
    return ["sent", "refused"].includes(answer.state) ? answer : undefined;
  }

  async function sendOne(key, urls, token) {
    // From here on the server may have it, so it can be neither corrected nor deleted.
    const entry = await Store.change(key, (now) => (now?.state === "waiting" ? { ...now, tried: true } : undefined));
    if (!entry) return;
    const answer = await answerTo(entry, urls, token).catch(() => undefined);
    await Store.change(key, (now) => {
      if (!now || now.state === "sent") return undefined;
      if (answer?.state === "sent") return { ...now, state: "sent", answer, photos: [], sentAt: Date.now() };
      if (now.revision !== entry.revision) return undefined;
      return answer ? { ...now, state: "refused", answer, tried: false } : { ...now, unconfirmed: true };
    });
  }

  // Sends the entries of the person who is signed in, and no others. Resolves with how many still wait.
  async function send(urls, person, changed = () => {}) {
    const all = async () => {
      for (const { key, state, sentAt } of await Store.entriesOf(person.id)) {
        if (state === "sent" && Date.now() - sentAt > SENT_KEPT_DAYS * 86400e3) await Store.change(key, () => null);
        if (state !== "waiting") continue;
        await sendOne(key, urls, person.token);
        news.postMessage("changed");
        changed();
      }
      return (await Store.entriesOf(person.id)).filter((entry) => entry.state === "waiting").length;
    };
    // The lock only saves two tabs from uploading the same photos. Plain HTTP has none.
    return navigator.locks ? navigator.locks.request("sippr-outbox", all) : all();
  }

  const isOpen = (entry) => entry?.state === "refused" || (entry?.state === "waiting" && !entry.tried);
  const again = (entry) => ({ ...entry, state: "waiting", revision: entry.revision + 1, answer: undefined, unconfirmed: false });

  // Not crypto.randomUUID, which plain HTTP lacks.
  const newKey = () => [...crypto.getRandomValues(new Uint8Array(16))].map((x) => x.toString(16).padStart(2, "0")).join("");

  return { news, ask, contact, send, isOpen, again, newKey };
})();
