// @ts-check
// Signing in, and which view is shown.
import { call, SignedOut } from "./api.js";
import { showBoard } from "./board.js";
import { button, byId, complain, make, shop } from "./dom.js";
import { showJob } from "./job.js";
import { showJobs, showStock } from "./lists.js";
import { loadMaterials } from "./send.js";

let signedIn = false;

/** @type {(now: boolean) => void} */
function setSignedIn(now) {
  signedIn = now;
  document.body.classList.toggle("signed-in", now);
  byId("sign-in").hidden = now;
  if (now) loadMaterials().catch(complain);
  route();
}

/** @type {(token: string) => Promise<void>} */
async function signIn(token) {
  try {
    await call("session", { method: "POST", headers: { Authorization: `Bearer ${token.replace(/[^!-~]/g, "")}` } });
  } catch (error) {
    throw error instanceof SignedOut ? new Error("That is not this nfpd's token.") : error;
  }
  setSignedIn(true);
}

/** @type {(link: string) => string} */
const tokenOf = (link) => new URLSearchParams(link.split("#")[1]).get("token") ?? "";

/** Takes a token out of the address, and so out of the history. */
async function followLink() {
  const token = tokenOf(location.hash);
  if (!token) return false;
  history.replaceState(null, "", location.pathname);
  await signIn(token).catch(complain);
  return signedIn;
}

function route() {
  const [, name = "", id = ""] = signedIn ? location.hash.split("/") : [];
  const view = make("div", { class: "stack" });
  byId("home").hidden = name === "jobs" || name === "stock";
  byId("view").replaceChildren(view);
  for (const a of document.querySelectorAll("nav a")) a.ariaCurrent = a.getAttribute("href") === `#/${name}` ? "page" : null;
  if (name === "jobs") (id ? showJob(view, id) : showJobs(view)).catch(complain);
  if (name === "stock") showStock(view).catch(complain);
}

/** @type {() => Promise<import("./board.js").Status>} */
async function fetchStatus() {
  const status = await (await fetch("status.json")).json();
  shop.units = status.units;
  return status;
}

async function update() {
  try {
    const status = await fetchStatus();
    byId("state").textContent = status.faults.length ? "Waiting for a fault to clear" : status.running ? "Working" : "Ready";
    byId("faults").replaceChildren(...status.faults.map((fault) => make("li", {}, fault)));
    if (!byId("home").hidden) await showBoard(status, signedIn);
  } catch (error) {
    if (error instanceof SignedOut) setSignedIn(false);
    else byId("state").textContent = "nfpd does not answer; trying again…";
  }
  setTimeout(update, document.hidden ? 5000 : 700);
}

const typed = /** @type {HTMLInputElement} */ (byId("token"));
const enter = button("Sign in", async () => {
  await signIn(tokenOf(typed.value) || typed.value);
  typed.value = "";
}, "main");
typed.addEventListener("keydown", (event) => event.key === "Enter" && enter.click());
typed.after(enter);
byId("menu").append(button("Sign out", async () => {
  await call("session", { method: "DELETE" });
  setSignedIn(false);
}));
window.onhashchange = async () => {
  complain();
  if (await followLink()) return;
  route();
  byId("main").focus({ preventScroll: true });
  scrollTo(0, 0);
};

await fetchStatus().catch(complain);
if (!(await followLink())) setSignedIn(await call("jobs?limit=1").then(() => true, () => false));
update();
