// What the phone keeps, in IndexedDB: the outbox, and by name the person, their draft and the sections.
// The page and the service worker share it. A later release must still read entries of this form.
"use strict";

const Store = (() => {
  let opened;

  function open() {
    opened ??= new Promise((resolve, reject) => {
      const request = indexedDB.open("sippr-crew", 1);
      request.onupgradeneeded = () => {
        request.result.createObjectStore("entries", { keyPath: "key" }).createIndex("author", "author");
        request.result.createObjectStore("kept");
      };
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
    return opened;
  }

  // Resolves once the transaction is on the disk, with the `result` of what `act` returns.
  async function run(mode, act) {
    let transaction;
    try {
      transaction = (await open()).transaction(["entries", "kept"], mode, { durability: "strict" });
    } catch {
      opened = undefined; // a phone may close the database of a page that has slept
      transaction = (await open()).transaction(["entries", "kept"], mode, { durability: "strict" });
    }
    return new Promise((resolve, reject) => {
      const outcome = act(transaction.objectStore("entries"), transaction.objectStore("kept"));
      transaction.oncomplete = () => resolve(outcome?.result);
      transaction.onabort = () => reject(transaction.error);
    });
  }

  // In one step, so that two tabs cannot undo each other. `alter` gives the new entry, null to delete it,
  // or nothing to leave it. Resolves with what it gave. The name `drop` goes only if the entry changes.
  const change = (key, alter, drop) => run("readwrite", (entries, kept) => {
    const outcome = {};
    entries.get(key).onsuccess = ({ target }) => {
      outcome.result = alter(target.result);
      if (outcome.result === undefined) return;
      if (outcome.result) entries.put(outcome.result);
      else entries.delete(key);
      if (drop) kept.delete(drop);
    };
    return outcome;
  });

  async function entriesOf(author) {
    const own = await run("readonly", (entries) => entries.index("author").getAll(author));
    return own.sort((a, b) => a.made - b.made);
  }

  return {
    change,
    entriesOf,
    get: (name) => run("readonly", (_, kept) => kept.get(name)),
    names: () => run("readonly", (_, kept) => kept.getAllKeys()),
    keep: (name, value) => run("readwrite", (_, kept) => kept.put(value, name)),
    drop: (name) => run("readwrite", (_, kept) => kept.delete(name)),
  };
})();
