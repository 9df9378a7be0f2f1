// The entry that is being typed. It is a draft on the phone from the first tap, and Save moves it to the outbox.
"use strict";

const Entry = (() => {
  const { at, word, element, button, say, limits } = Page;
  const form = at("entry");
  const FIELDS = ["place", "kind", "date", "cause", "insert_length", "position", "note", "code", "cost"];
  let author, draft, attaching = Promise.resolve();
  const entry = { onSaved: () => {} };
  const draftName = () => `draft:${author}`;

  // The crew's day, which in the morning may be ahead of the server's.
  function today() {
    const now = new Date();
    return new Date(now - now.getTimezoneOffset() * 60e3).toISOString().slice(0, 10);
  }

  function keep() {
    if (!draft) return;
    draft.values = Object.fromEntries(FIELDS.map((name) => [name, form.elements[name].value]));
    const nowhere = !draft.section && !draft.point && !(draft.values.place + draft.values.note).trim();
    form.elements.place.setCustomValidity(nowhere ? word("where") : "");
    Store.keep(draftName(), draft).catch(() => {}); // Save reports a full phone
  }

  function drawAttached() {
    const row = (label, remove) => element("li", {}, element("span", {}, label), button("btn btn-link p-0", () => {
      remove();
      drawAttached();
    }, word("remove")));
    at("attached").replaceChildren(
      ...(draft.point ? [row(word("point", { metres: draft.point.accuracy }), () => delete draft.point)] : []),
      ...draft.photos.map((photo, index) => row(photo.name, () => draft.photos.splice(index, 1))),
    );
    keep();
  }

  function show(typing) {
    form.hidden = !typing;
    at("finder").hidden = at("outbox").hidden = typing;
    at("unfinished").hidden = !draft;
    say("entry-problem", "");
    if (typing && !history.state?.typing) history.pushState({ typing }, ""); // the phone's Back returns to the search
  }

  function open(opened, restored = false) {
    draft = opened;
    const { section } = draft;
    for (const name of FIELDS) form.elements[name].value = draft.values[name] ?? "";
    form.elements.date.max = today();
    form.elements.position.max = section?.length ?? "";
    form.elements.position.disabled = !section;
    for (const part of form.querySelectorAll("[data-for]")) part.hidden = part.dataset.for !== (section ? "damage" : "report");
    if (section && at("outage")) at("outage").href = at("outage").dataset.pattern.replace("/0/", `/${section.pk}/`);
    at("chosen").textContent = section ? `${section.code} ${section.place}` : word("noSection");
    at("chosen-facts").textContent = section ? section.facts : word("toPlanner");
    form.querySelector("details").open = Boolean(draft.values.code || draft.values.cost);
    at("restored").hidden = !restored;
    drawAttached();
    show(true);
    at("chosen").focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  function close() {
    draft = undefined;
    form.reset();
    show(false);
  }

  // Small before it is kept: the phone's space and the signal are both scarce. What the browser
  // cannot decode, such as HEIC outside Safari, goes as it is, and the server reads it.
  async function shrunk(file) {
    try {
      const image = await createImageBitmap(file);
      const scale = Math.min(1, limits.side / Math.max(image.width, image.height));
      const canvas = element("canvas", { width: Math.round(image.width * scale), height: Math.round(image.height * scale) });
      const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "white", imageSmoothingQuality: "high" });
      pen.fillRect(0, 0, canvas.width, canvas.height);
      pen.drawImage(image, 0, 0, canvas.width, canvas.height);
      image.close();
      return await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.88)) ?? file;
    } catch {
      return file;
    }
  }

  async function attach(files, { photos }) {
    for (const file of files) {
      if (photos.length >= limits.photos) return say("entry-problem", word("tooMany", { count: limits.photos }));
      const small = await shrunk(file);
      if (small.size > limits.megabytes * 2 ** 20) say("entry-problem", word("tooBig", { name: file.name, count: limits.megabytes }));
      else photos.push({ name: file.name, content: await small.arrayBuffer() }); // Safari loses stored blobs
      if (draft) drawAttached();
    }
  }

  async function save() {
    await attaching;
    keep();
    const { editing, ...content } = draft;
    const typed = { ...content, author, photoCount: content.photos.length };
    const key = editing?.key ?? Outbox.newKey();
    const saved = await Store.change(key, (stored) => {
      if (!editing) return { ...typed, key, made: Date.now(), state: "waiting", revision: 1 };
      const untouched = Outbox.isOpen(stored) && stored.revision === editing.revision;
      return untouched ? Outbox.again({ ...stored, point: undefined, ...typed }) : undefined;
    }, draftName());
    if (!saved) return say("entry-problem", word("gone"));
    close();
    entry.onSaved();
  }

  entry.start = async (person) => {
    if (person?.id === author) return;
    author = person?.id;
    close();
    const kept = author && await Store.get(draftName());
    if (kept) open(kept, true);
  };

  entry.choose = (where, point) => {
    const values = { date: today(), ...draft?.values };
    if (draft?.section?.pk !== where.section?.pk) values.position = "";
    open({ photos: [], ...draft, ...where, values, point: point ?? draft?.point });
  };

  entry.correct = ({ key, revision, network, networkName, section, point, values, photos }) => {
    if (draft) open(draft, true); // it would be lost
    else open({ editing: { key, revision }, network, networkName, section, point, values, photos });
  };

  form.oninput = keep;
  form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (at("save").disabled || !draft) return;
    at("save").disabled = true;
    await save().catch(() => say("entry-problem", word("noStorage")));
    at("save").disabled = false;
  };
  at("photo").onchange = () => {
    const [files, target] = [[...at("photo").files], draft];
    at("photo").value = "";
    say("entry-problem", "");
    attaching = attaching.then(() => attach(files, target)).catch((error) => say("entry-problem", error.message));
  };
  at("locate").onclick = async () => {
    const target = draft;
    at("locate").disabled = true;
    const point = await Page.locate();
    at("locate").disabled = false;
    if (draft !== target) return;
    say("entry-problem", point ? "" : word("noPosition"));
    draft.point = point ?? draft.point;
    drawAttached();
  };
  at("change").onclick = () => show(false);
  addEventListener("popstate", () => show(false));
  for (const discard of document.querySelectorAll("[data-discard]")) {
    discard.onclick = () => {
      Store.drop(draftName());
      close();
    };
  }
  return entry;
})();
