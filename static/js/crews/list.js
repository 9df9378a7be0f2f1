// The person's entries, each marked as waiting, sent or refused, and their tally at the top of the page.
"use strict";

const List = (() => {
  const { at, word, element, button, say } = Page;
  const LABELS = { waiting: "label-amber", sent: "label-green", refused: "label-red" };
  const MOST_SENT = 20;
  const list = { onChange: () => {}, onCorrect: () => {} };
  let drawn;

  async function alter({ key, revision }, change) {
    await Store.change(key, (now) => (Outbox.isOpen(now) && now.revision === revision ? change(now) : undefined));
    list.onChange();
  }

  function actionsOf(entry) {
    if (entry.state === "sent") return [element("a", { className: "btn btn-sm", href: entry.answer.url }, word("open"))];
    if (!Outbox.isOpen(entry)) return [];
    const confirmed = (now) => Outbox.again({ ...now, values: { ...now.values, different: "on" } });
    return [
      entry.answer?.twins && button("btn", () => alter(entry, confirmed), word("different")),
      button("btn", () => list.onCorrect(entry), word("correct")),
      button("btn", () => confirm(word("sure")) && alter(entry, () => null), word("delete")),
    ];
  }

  function rowOf(entry, person) {
    const { section, values, state, answer } = entry;
    const kind = values.kind && document.querySelector(`[name="kind"][value="${values.kind}"]`).parentElement.textContent.trim();
    const facts = [
      new Date(`${values.date}T12:00`).toLocaleDateString(Page.language === "en" ? "en-GB" : Page.language, { dateStyle: "medium" }),
      kind, values.cause, entry.photoCount && word("photos", { count: entry.photoCount }), person.networks.length > 1 && entry.networkName,
    ];
    const notes = [...(answer?.messages ?? []), answer?.tooLarge && word("tooLarge"), state === "waiting" && entry.unconfirmed && word("unconfirmed")];
    const title = section ? [section.code, section.place] : [word("noSection"), values.place];
    const row = element("li", { className: "list-group-item text-break" },
      element("div", { className: "d-flex gap-2 justify-content-between align-items-start" },
        element("span", {}, element("strong", {}, title[0]), ` ${title[1]}`),
        element("span", { className: `label flex-shrink-0 ${LABELS[state]}` }, word(state))),
      element("div", { className: "text-secondary small" }, facts.filter(Boolean).join(" · ")),
      ...notes.map((note) => note && element("div", { className: state === "refused" ? "field-error" : "small mt-1" }, note)),
      element("div", { className: "d-flex flex-wrap gap-2 mt-1" }, ...actionsOf(entry)));
    row.dataset.state = state;
    return row;
  }

  function drawTally(waiting, refused, any) {
    const parts = [refused && word("tallyRefused", { count: refused }), waiting && word("tallyWaiting", { count: waiting })];
    say("tally", any ? parts.filter(Boolean).join(" ") || word("tallySent") : "");
    at("tally").className = `notice notice-${refused ? "error" : waiting ? "warning" : "success"}`;
    at("send").hidden = !waiting;
    navigator.setAppBadge?.(waiting + refused).catch(() => {});
  }

  // `entries` are the person's, oldest first. What needs attention comes on top.
  list.draw = (person, entries) => {
    const look = JSON.stringify([person?.id, entries.map((x) => [x.key, x.state, x.revision, x.tried, x.unconfirmed])]);
    if (look === drawn) return; // or a button would vanish under the thumb
    drawn = look;
    const [refused, waiting, sent] = ["refused", "waiting", "sent"].map((state) => entries.filter((x) => x.state === state).reverse());
    const rows = [...refused, ...waiting, ...sent.slice(0, MOST_SENT)].map((entry) => rowOf(entry, person));
    at("entries").replaceChildren(...(rows.length ? rows : [element("li", { className: "list-group-item text-secondary" }, word("empty"))]));
    at("who").textContent = person?.name ?? "";
    drawTally(waiting.length, refused.length, entries.length);
  };
  return list;
})();
