// The time left in a round. It is measured from the server's clock, since a phone's may be minutes off.

import { h } from "./dom.js";

const URGENT_SECONDS = 10;

/** `{ element, set }`. Call `set` with the `deadline` of each new state, which may be null. */
export function countdown() {
  const element = h("span.countdown", { role: "timer", hidden: true });
  let ends;
  let timer;

  function show() {
    const left = Math.max(0, Math.ceil((ends - performance.now()) / 1000));
    element.textContent = left ? `${clockTime(left)} left` : "Time is up";
    element.classList.toggle("urgent", left <= URGENT_SECONDS);
  }

  function set(deadline) {
    clearInterval(timer);
    element.hidden = !deadline;
    if (!deadline) return;
    ends = performance.now() + deadline.seconds_left * 1000;
    if (deadline.running) timer = setInterval(show, 250);
    show();
  }

  return { element, set };
}

function clockTime(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const padded = (number) => String(number).padStart(2, "0");
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}`;
}
