// Gives this process a browser's globals, and an IndexedDB in memory. Import it before your own code.
import "fake-indexeddb/auto";
import { JSDOM } from "jsdom";

const { window: page } = new JSDOM('<!doctype html><div id="root"></div><div id="app"></div>', {
  url: "http://localhost/",
  pretendToBeVisual: true,
});

// Node has these too, but the page's objects accept only the page's own.
const REPLACED = ["Event", "CustomEvent", "EventTarget", "navigator", "localStorage", "sessionStorage", "Storage"];

for (const name of Object.getOwnPropertyNames(page)) {
  if (!name.startsWith("_") && (REPLACED.includes(name) || !(name in globalThis))) share(name, page[name]);
}
for (const name of ["addEventListener", "removeEventListener", "dispatchEvent"]) share(name, page[name].bind(page));
// As in a browser, window.x and x are one variable, so window.Date is the clock that driftgate sets.
for (const name of ["window", "self", "top", "parent"]) share(name, globalThis);

function share(name, value) {
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
}

/** Empties web storage and every IndexedDB store. Schemas stay, and so do the app's open connections. */
export async function clearStorage() {
  localStorage.clear();
  sessionStorage.clear();
  for (const { name } of await indexedDB.databases()) {
    const database = await resultOf(indexedDB.open(name));
    for (const store of Array.from(database.objectStoreNames)) {
      await resultOf(database.transaction(store, "readwrite").objectStore(store).clear());
    }
    database.close();
  }
}

function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
