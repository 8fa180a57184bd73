// The room's short code, for those who cannot scan.

import { Api, linkToken } from "../lib/api.js";
import { h } from "../lib/dom.js";

/** @type {Map<string, { code: string, link: string } | null>} */
const codes = new Map();

/**
 * Where to go and what to type. It is null at first; `onReady` is called when it is worth asking again.
 * @param {string} roomLink @param {() => void} onReady @param {string} opening
 */
export function shortCode(roomLink, onReady, opening = "Or open") {
  async function renew() {
    const issued = await new Api(linkToken(roomLink)).post("/room/code").catch(() => null);
    codes.set(roomLink, issued);
    if (issued) setTimeout(renew, (issued.seconds * 1000) / 2);
    onReady();
  }

  if (!codes.has(roomLink)) {
    codes.set(roomLink, null);
    renew();
  }
  const known = codes.get(roomLink);
  return (
    known &&
    h(
      "p.short-code",
      `${opening} `,
      h("b", known.link.replace(/^http:\/\//, "")),
      " and type ",
      h("code", known.code),
    )
  );
}
