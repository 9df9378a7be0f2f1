// Ties the damage form together: whose phone it is, whether the server answers, and when to send.
"use strict";

(() => {
  const { at, word, say, urls } = Page;
  const RETRY_SECONDS = 15;
  const IDLE_SECONDS = 120;
  let person, link, worker, waiting = 0, contacted = 0, busy = false, again = false;

  // The server changes this cookie at every sign-in and sign-out, but not when a sign-in expires.
  // So while it stays as it was, the phone has not changed hands.
  const mark = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1];
  const failed = () => say("trouble", word("noStorage"));

  async function draw() {
    const whose = person;
    const entries = whose ? await Store.entriesOf(whose.id) : [];
    if (whose?.id !== person?.id) return;
    waiting = entries.filter((entry) => entry.state === "waiting").length;
    List.draw(person, entries);
    let problem = link !== "online" && link;
    if (problem && !person) problem = { offline: "strangerOffline", signedOut: "stranger" }[link] ?? link;
    if (link === "online" && person && !person.networks.length) problem = "noNetwork";
    say("link-text", problem ? word(problem) : "");
    at("link").hidden = !problem;
    at("sign-in").hidden = !["signedOut", "forbidden"].includes(link);
    at("work").hidden = !person?.networks.length;
    const ready = worker && Finder.size() !== undefined;
    say("readiness", !isSecureContext ? word("insecure") : ready ? word("ready", { count: Finder.size() }) : "");
  }

  async function become(who) {
    if (who?.id !== person?.id) at("work").hidden = true;
    person = who;
    await Finder.start(who);
    await Entry.start(who);
    await draw();
  }

  async function recognise() {
    const last = await Store.get("person");
    const known = last?.mark && last.mark === mark() ? last : undefined;
    if (known?.id !== person?.id) await become(known);
  }

  async function exchange() {
    await recognise();
    const before = mark();
    const answer = await Outbox.contact(urls);
    if (before && before !== mark()) return exchange(); // someone signed in or out meanwhile
    [link, contacted] = [answer.link, Date.now()];
    if (!answer.person) return draw();
    const { token, ...who } = answer.person;
    await Store.keep("person", { ...who, mark: mark() });
    await become(who);
    await Outbox.send(urls, answer.person, draw);
    Finder.refresh();
    return draw();
  }

  // One exchange at a time. A call during one asks for another after it.
  async function sync() {
    again = true;
    if (busy) return;
    busy = true;
    while (again) {
      again = false;
      await exchange().catch(failed);
    }
    busy = false;
  }

  function changed() {
    Outbox.news.postMessage("changed");
    draw().then(sync, failed);
    worker?.sync?.register("outbox").catch(() => {});
  }

  Finder.onChoose = Entry.choose;
  Finder.onChange = () => draw().catch(failed);
  List.onCorrect = Entry.correct;
  List.onChange = changed;
  Entry.onSaved = () => {
    Finder.clear();
    navigator.storage?.persist?.(); // asks the browser not to clear the outbox when space runs low
    changed();
  };
  const look = () => recognise().then(draw).catch(failed);
  Outbox.news.onmessage = look;
  at("send").onclick = sync;
  for (const type of ["online", "offline", "pageshow"]) addEventListener(type, sync);
  document.addEventListener("visibilitychange", () => document.hidden || look().then(sync));
  setInterval(() => {
    const idle = !waiting && link === "online" && Finder.size() !== undefined;
    if (idle && (document.hidden || Date.now() - contacted < IDLE_SECONDS * 1000)) look();
    else sync();
  }, RETRY_SECONDS * 1000);

  addEventListener("beforeinstallprompt", (event) => {
    at("install").hidden = false;
    at("install").onclick = () => event.prompt().finally(() => { at("install").hidden = true; });
  });
  navigator.serviceWorker?.register(urls.worker).catch(() => {});
  navigator.serviceWorker?.ready.then((registration) => {
    worker = registration;
    look();
  });
})();
