"use strict";
const steps = [...document.querySelectorAll(".step")];
const byId = (id) => document.getElementById(id);
const slides = document.body.classList.contains("slides");
let current = 0;

function show(index) {
  current = Math.max(0, Math.min(steps.length - 1, index));
  steps.forEach((step, k) => step.classList.toggle("away", k !== current && !byId("all").checked));
  byId("jump").selectedIndex = current;
  byId("position").textContent = `${byId("position").dataset.unit} ${current + 1} of ${steps.length}`;
  // A button that is really disabled would drop the keyboard's focus.
  byId("back").setAttribute("aria-disabled", current === 0);
  byId("next").setAttribute("aria-disabled", current === steps.length - 1);
  if (slides) fit(steps[current]);
}

// A slide that is too full is set smaller, so that nothing is cut off.
function fit(slide) {
  for (let size = 100; size >= 40; size -= 4) {
    slide.style.setProperty("--size", size / 100);
    const words = slide.querySelector(".words");
    if (words.scrollHeight <= words.clientHeight + 1) return;
  }
}

function go(index) {
  show(index);
  const { top } = steps[current].getBoundingClientRect();
  const stays = getComputedStyle(byId("controls")).position !== "static";
  if (byId("all").checked) steps[current].scrollIntoView();
  else if (top < 0 || top > innerHeight * 0.6) (stays ? steps[current] : byId("controls")).scrollIntoView();
}

function followLink() {
  const index = steps.findIndex((step) => `#${step.id}` === location.hash);
  if (index >= 0 && byId("controls")) go(index);
  const proof = byId(location.hash.slice(1));
  if (proof?.matches("details")) proof.open = true;
}

// "Why?" unfolds a proof where it is cited, so that the reader keeps her place.
for (const link of document.querySelectorAll("a.why")) {
  link.setAttribute("aria-expanded", false);
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const open = link.getAttribute("aria-expanded") === "true";
    link.setAttribute("aria-expanded", !open);
    if (open) return link.parentNode.nextElementSibling.remove();
    const proof = byId(link.hash.slice(1)).querySelector("div").cloneNode(true);
    proof.className = "unfolded";
    link.parentNode.after(proof);
  });
}

addEventListener("beforeprint", () => {
  for (const proof of document.querySelectorAll("details")) proof.open = true;
});
addEventListener("hashchange", followLink);

// In a notebook's frame, a link to a section would load the notebook's own address.
for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", (event) => {
    if (location.protocol !== "about:") return;
    event.preventDefault();
    byId(link.hash.slice(1)).scrollIntoView();
  });
}

if (byId("controls")) {
  byId("controls").hidden = false;
  byId("back").addEventListener("click", () => go(current - 1));
  byId("next").addEventListener("click", () => go(current + 1));
  byId("jump").addEventListener("change", (event) => go(event.target.selectedIndex));
  byId("all").addEventListener("change", () => go(current));
  addEventListener("resize", () => show(current));
  addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const targets = { ArrowLeft: current - 1, ArrowRight: current + 1 };
    if (slides) Object.assign(targets, { PageUp: current - 1, PageDown: current + 1 });
    if (slides || byId("player").contains(event.target)) Object.assign(targets, { Home: 0, End: steps.length });
    if (!(event.key in targets)) return;
    event.preventDefault();
    go(targets[event.key]);
  });
  show(0);
}
followLink();
