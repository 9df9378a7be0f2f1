// Finding a section among those that the phone keeps: by its words, or by the phone's position.
"use strict";

const Finder = (() => {
  const { at, word, element, button, say } = Page;
  const MOST_FOUND = 20;
  const MOST_NEAR = 8;
  const REACH = 1000; // metres
  const DEGREE = 111_200; // metres
  const LOADING_SECONDS = 300;
  const POINT_MINUTES = 15; // after that the crew may be somewhere else
  const CHECK_MINUTES = 10;
  let person, network, catalogue, sections = [], point, checked = 0, loading = false;
  const finder = { onChoose: () => {}, onChange: () => {} };

  // As network/common/folding.py: Cyrillic letters fold onto the Latin ones that they look like.
  const fold = (text) => text.toLowerCase().replace(/[авеёкмнорстух]/g, (x) => "abeekmhopctyx"["авеёкмнорстух".indexOf(x)]);
  const nameOf = () => `sections:${person.id}:${network.id}`;
  const nodesOf = (section) => [section.start_node, section.end_node].filter(Boolean).join(" – ");
  const placeOf = (section) => section.name || nodesOf(section) || section.street;
  const factsOf = (section) => [
    word("length", { metres: section.length }), section.diameter && word("diameter", { millimetres: section.diameter }),
    section.material, section.pipe, section.name && nodesOf(section), section.retired && word("retired"),
  ].filter(Boolean).join(" · ");

  function distanceTo(lines) {
    const east = DEGREE * Math.cos(point.latitude * Math.PI / 180);
    let least = Infinity;
    for (const line of lines) {
      for (let i = 0; i + 3 < line.length; i += 2) {
        const x = (line[i] - point.longitude) * east, y = (line[i + 1] - point.latitude) * DEGREE;
        const dx = (line[i + 2] - line[i]) * east, dy = (line[i + 3] - line[i + 1]) * DEGREE;
        const share = Math.min(1, Math.max(0, -(x * dx + y * dy) / (dx * dx + dy * dy) || 0));
        least = Math.min(least, Math.hypot(x + share * dx, y + share * dy));
      }
    }
    return least;
  }

  function byWords(query) {
    const words = query.split(/\s+/);
    const found = sections.filter((section) => words.every((x) => section.text.includes(x)));
    const exact = found.filter((section) => fold(section.code) === query);
    const shown = [...new Set([...exact, ...found.slice(0, MOST_FOUND)])].map((section) => ({ section }));
    return [shown, !found.length ? word("none") : found.length > shown.length ? word("more") : ""];
  }

  function byPosition() {
    const near = sections.filter((section) => !section.retired)
      .map((section) => ({ section, metres: distanceTo(section.geometry) }))
      .filter(({ metres }) => metres <= REACH).sort((a, b) => a.metres - b.metres).slice(0, MOST_NEAR);
    return [near, near.length ? word("nearest", { metres: point.accuracy }) : word("noneNear")];
  }

  function choose(section) {
    const chosen = section && { pk: section.pk, code: section.code, place: placeOf(section), facts: factsOf(section), length: section.length };
    const recent = point && Date.now() - point.taken < POINT_MINUTES * 60e3 ? point : undefined;
    finder.onChoose({ network: network.id, networkName: network.name, section: chosen ?? null }, recent);
  }

  function draw() {
    const query = fold(at("q").value.trim());
    let [found, note] = query ? byWords(query) : point ? byPosition() : [[], ""];
    if (!catalogue) note = word(loading ? "loading" : "noCatalogue");
    else if (catalogue.districts.length && !catalogue.district) note = word("pickDistrict");
    else if (!catalogue.whole) note = `${note} ${word("partial")}`;
    say("finder-note", note);
    at("found").replaceChildren(...found.map(({ section, metres }) => button(
      "list-group-item list-group-item-action d-flex gap-2 justify-content-between", () => choose(section),
      element("span", { className: "text-break" }, element("strong", { className: "text-primary" }, section.code), ` ${placeOf(section)}`,
        element("span", { className: "d-block text-secondary small" }, factsOf(section))),
      metres !== undefined && element("span", { className: "text-nowrap" }, word("away", { metres: Math.round(metres) })),
    )));
  }

  function offer(id, choices, chosen) {
    at(id).replaceChildren(...choices.map(([value, label]) => new Option(label, value, false, value === chosen)));
    at(id).parentElement.hidden = choices.length < 2;
  }

  function take(kept) {
    catalogue = kept;
    sections = (kept?.rows ?? []).map((row) => Object.fromEntries(kept.fields.map((name, index) => [name, row[index]])));
    for (const x of sections) x.text = fold([x.code, x.name, x.start_node, x.end_node, x.street].join(" "));
    offer("district", ["", ...(kept?.districts ?? [])].map((name) => [name, name || "—"]), kept?.district);
    at("causes").replaceChildren(...(kept?.causes ?? []).map((cause) => new Option(cause)));
    at("currency").textContent = kept ? `, ${kept.currency}` : "";
    draw();
    finder.onChange();
  }

  // Asks the server whether the sections have changed, if it has not been asked lately.
  finder.refresh = async (district) => {
    if (!network || (district === undefined && (loading || Date.now() - checked < CHECK_MINUTES * 60e3))) return;
    const name = nameOf();
    const query = new URLSearchParams({ have: catalogue?.stamp ?? "", district: district ?? catalogue?.district ?? "" });
    loading = true;
    if (!catalogue) draw();
    try {
      const response = await Outbox.ask(`${network.catalogue}?${query}`, LOADING_SECONDS);
      const fresh = response.status === 200 && await response.json();
      if (fresh) await Store.keep(name, fresh);
      if (!network || name !== nameOf()) return;
      if (fresh) take(fresh);
      if (response.ok) checked = Date.now();
    } catch {
      if (district !== undefined) take(catalogue); // the phone still has the district that it had
    } finally {
      loading = false;
      if (!catalogue) draw();
    }
  };

  async function open(chosen) {
    [network, checked] = [chosen, 0];
    at("records").hidden = !person;
    if (network) at("records").href = network.records;
    take(network && await Store.get(nameOf()));
  }

  // Also forgets the sections of other people, and of networks that this one has lost.
  finder.start = async (who) => {
    const same = who && who.id === person?.id && who.networks.some(({ id }) => id === network?.id);
    person = who;
    const networks = who?.networks ?? [];
    for (const name of await Store.names()) {
      if (name.startsWith("sections:") && !networks.some(({ id }) => name === `sections:${who.id}:${id}`)) await Store.drop(name);
    }
    if (!same) {
      const wanted = who && [await Store.get(`network:${who.id}`), who.network];
      finder.clear();
      await open(wanted?.map((key) => networks.find(({ id }) => id === key)).find(Boolean) ?? networks[0]);
    }
    offer("network", networks.map(({ id, name }) => [id, name]), network?.id);
  };

  finder.clear = () => {
    [at("q").value, point] = ["", undefined];
    draw();
  };
  finder.size = () => (catalogue ? sections.length : undefined);

  at("search").onsubmit = (event) => event.preventDefault();
  at("q").oninput = draw;
  at("unknown").onclick = () => choose();
  at("district").onchange = () => finder.refresh(at("district").value);
  at("network").onchange = async () => {
    await open(person.networks.find(({ id }) => String(id) === at("network").value));
    await Store.keep(`network:${person.id}`, network.id);
    finder.refresh(catalogue?.district ?? "");
  };
  at("near").onclick = async () => {
    say("finder-note", word("locating"));
    [point, at("q").value] = [await Page.locate(), ""];
    draw();
    if (!point) say("finder-note", word("noPosition"));
  };
  return finder;
})();
