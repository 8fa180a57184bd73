// The room: type a name and take a free seat. Opening the page claims nothing.

import { address } from "../lib/address.js";
import { Api, linkToken, secret, SHORT_WAIT_MS } from "../lib/api.js";
import { $, patch } from "../lib/dom.js";
import { hasEnded } from "../lib/events.js";
import { memory } from "../lib/memory.js";
import { refusalWords } from "../lib/messages.js";
import { count } from "../lib/words.js";

const LOOK_MS = 4000;

const api = new Api(linkToken(), SHORT_WAIT_MS);
let kept;
let another = false;
let leftBehind;

const seatLink = (token) => address(`/seat#${encodeURIComponent(token)}`);

const isCode = (typed) => /^[a-z\d]{9}$/i.test(typed.replace(/[\s-]/g, ""));

function show(part) {
  for (const id of ["loading", "enter", "join", "seated", "closed"]) $(`#${id}`).hidden = id !== part;
}

function close(title, text) {
  patch($("#closed h2"), title);
  patch($("#closed p"), text);
  show("closed");
}

const hasPlace = (room) => room.welcomes || (room.free > 0 && !hasEnded(room));

/** Whether the seat that this browser took is lost, or leads to none in the auctions that the room has now. */
async function isLeftBehind({ id, leads_to: present = [id] }, token) {
  try {
    const { auction, next } = await new Api(token, SHORT_WAIT_MS).get("/seat");
    return next ? isLeftBehind({ id, leads_to: present }, next.token) : !present.includes(auction.id);
  } catch (error) {
    if (error.status === 401) return true;
    throw error;
  }
}

function draw(room) {
  const { token, name, key } = kept.read() ?? {};
  document.title = `${room.name} · Walras`;
  patch($("#auction"), room.name);
  $("#another").hidden = !hasPlace(room);
  if (token && !another && !leftBehind) {
    patch($("#seated h2"), `You have a seat as ${name}.`);
    $("#return").href = seatLink(token);
    return show("seated");
  }
  // A key with no token is a request whose reply was lost: it may hold the last seat.
  if (hasEnded(room) && !room.welcomes) return close("This auction is over.", "There is nothing left to join.");
  if (!hasPlace(room) && !key)
    return close(
      "No seat is free.",
      "Each is taken, or kept for a named bidder. Ask the operator for one. This page will notice if one comes free.",
    );
  const started = room.status === "waiting" ? "" : " The first round is open, and waits for you.";
  const free = `${room.free} of ${count(room.seats, "seat")} ${room.free === 1 ? "is" : "are"} free.${started}`;
  patch($("#free"), room.free ? free : "The class has begun, and you can still join it.");
  if (leftBehind && $("#join").hidden) $("#name").value = name;
  show("join");
}

async function look() {
  try {
    const room = await api.get("/room");
    kept ??= memory(`room ${room.id}`, { lasting: true });
    // Only once, since asking makes the seat look connected.
    leftBehind ??= Boolean(kept.read()?.token) && (await isLeftBehind(room, kept.read().token));
    draw(room);
    patch($("#connection"));
  } catch (error) {
    if (!error.passing || (error.status === 429 && isCode(api.token))) return refused(error);
    patch($("#connection"), "The connection is lost. Trying again…");
  }
  setTimeout(look, LOOK_MS);
}

function askForCode(problem) {
  $("#code").value = api.token;
  patch($("#wrong"), problem);
  show("enter");
}

function refused(error) {
  if (isCode(api.token)) return askForCode("That code opens no room. Check it against the screen.");
  const isOther = error.status === 403;
  close("This link does not open a room.", isOther ? "Scan the room’s code, or ask for its link." : refusalWords(error));
}

async function join(event) {
  event.preventDefault();
  const name = $("#name").value.trim();
  if ($("#take").ariaDisabled === "true") return;
  if (!name) return complain("Type a name first.");
  // The same key again gives the same seat, so a lost reply or a second tab cannot take two.
  const before = kept.read() ?? {};
  if (before.token && !another && !leftBehind) return location.replace(seatLink(before.token));
  const key = before.key ?? secret();
  kept.write({ ...before, key });
  $("#take").ariaDisabled = "true";
  try {
    const seat = await api.post("/room/seats", { name, key });
    kept.write({ token: seat.token, name: seat.name });
    location.replace(seatLink(seat.token));
  } catch (error) {
    if (!error.passing) kept.write({ ...before, key: null });
    $("#take").ariaDisabled = "false";
    complain(refusalWords(error));
  }
}

function complain(text) {
  patch($("#problem"), text);
  $("#name").focus();
}

$("#join").onsubmit = join;
$("#enter").onsubmit = (event) => {
  event.preventDefault();
  const typed = $("#code").value.trim();
  if (!isCode(typed)) return patch($("#wrong"), "A code has nine letters and digits.");
  location.hash = encodeURIComponent(typed);
};
$("#another").onclick = () => {
  another = true;
  show("join");
  $("#name").focus();
};
addEventListener("hashchange", () => location.reload());
if (api.token) look();
else askForCode();
