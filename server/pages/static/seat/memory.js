// What the browser keeps between visits. With storage blocked or full the pages work, and only forget.

/** `{ read, write }` for one JSON value. A `lasting` one is shared by all tabs, and outlives them. */
export function memory(name, { lasting = false } = {}) {
  const key = `walras ${name}`;
  const store = () => (lasting ? localStorage : sessionStorage);
  let latest = null;
  return {
    read() {
      try {
        return JSON.parse(store().getItem(key)) ?? latest;
      } catch {
        return latest;
      }
    },
    write(value) {
      latest = value;
      try {
        store().setItem(key, JSON.stringify(value));
      } catch {
        // It is still in `latest`.
      }
    },
  };
}
