// @ts-check
// Names come from users, so they only ever enter the page as text.

/**
 * @typedef {{severity: string, file: string, message: string}} Problem
 * @typedef {{name: string, material: string, elapsed: number, limit: number, sheets: number, length: number, utilization: number, version: number}} Running
 * @typedef {{dir: string, status: string, time: string, ordered: number, placed: number, sheets: number, files: string[], problems: Problem[]}} Finished
 * @typedef {{running: Running | null, queued: string[], arriving: string[], waiting: number, reasons: Record<string, string>, passed_over: {name: string, why: string}[], faults: string[], recent: Finished[]}} Status
 */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]) => HTMLElement} */
function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** @type {(n: number, noun: string) => string} */
const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** @type {(path: string) => string} */
const url = (path) => path.split("/").map(encodeURIComponent).join("/");

/** @type {(job: Running | null) => void} */
function showRunning(job) {
  byId("idle").hidden = job !== null;
  byId("running").hidden = job === null;
  byId("live").hidden = !job?.version;
  if (!job) return;
  byId("name").textContent = job.material ? `${job.name} (${job.material})` : job.name;
  byId("figures").textContent = job.version
    ? `${(100 * job.utilization).toFixed(1)}% utilisation on ${count(job.sheets, "sheet")}, using ${job.length.toFixed(0)} mm of the last`
    : "Reading the parts…";
  byId("progress").setAttribute("value", String(job.limit ? job.elapsed / job.limit : 0));
  const source = `live.svg?v=${job.version}`;
  if (job.version && byId("live").getAttribute("src") !== source) byId("live").setAttribute("src", source);
}

/** @type {(job: Finished) => HTMLElement} */
function card(job) {
  /** @type {(names: string[]) => HTMLElement} */
  const links = (names) => make("div", { class: "files" }, ...names.map((name) => make("a", { href: url(`${job.dir}/${name}`) }, name)));
  /** @type {(severity: string) => HTMLElement[]} */
  const problems = (severity) => job.problems.filter((p) => p.severity === severity)
    .map((p) => make("p", { class: severity }, p.file ? `${p.file}: ${p.message}` : p.message));
  const first = job.files.filter((name) => /^(preview\.pdf|error\.txt|sheet-0[1-3]\.(nc|ngc|tap))$/.test(name));
  const others = job.files.filter((name) => !first.includes(name));
  const warnings = problems("warning");
  const figures = job.sheets ? `${job.placed} of ${count(job.ordered, "piece")} on ${count(job.sheets, "sheet")} · ` : "";
  const picture = job.sheets ? `picture/${job.dir}` : job.files.includes("problem-01.svg") ? `${job.dir}/problem-01.svg` : "";
  return make("article", {},
    make("span", { class: `badge ${job.status}` }, job.status === "partial" ? "incomplete" : job.status),
    make("h3", {}, job.dir.slice(job.dir.indexOf("/") + 1)),
    make("p", { class: "quiet" }, figures + new Date(job.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })),
    picture && make("img", { src: url(picture), alt: job.sheets ? "The first sheet" : "The rejected drawing", loading: "lazy" }),
    ...problems("error"),
    links(first),
    warnings.length ? make("details", {}, make("summary", {}, count(warnings.length, "warning")), ...warnings) : "",
    others.length ? make("details", {}, make("summary", {}, count(others.length, "more file")), links(others)) : "");
}

/** Cards are kept between updates, so that what a reader has opened stays open. @type {Map<string, HTMLElement>} */
let cards = new Map();

/** @type {(status: Status) => void} */
function show(status) {
  byId("state").textContent = status.faults.length ? "Waiting for a fault to clear" : status.running ? "Working" : "Ready";
  byId("faults").replaceChildren(...status.faults.map((fault) => make("li", {}, fault)));
  showRunning(status.running);
  /** @type {(name: string, why: string) => HTMLElement} */
  const explained = (name, why) => make("li", {}, name, make("div", { class: "quiet" }, why));
  const waiting = [...status.queued.map((name) => make("li", {}, name)), ...status.arriving.map((name) => explained(name, status.reasons[name]))];
  byId("queue").replaceChildren(...waiting);
  byId("passed").hidden = !status.passed_over.length;
  byId("passed-list").replaceChildren(...status.passed_over.map((item) => explained(item.name, item.why)));
  const more = status.waiting - waiting.length;
  byId("more").textContent = more > 0 ? `and ${more} more` : waiting.length ? "" : "Nothing is waiting.";
  const before = [...cards.keys()].join("\n");
  cards = new Map(status.recent.map((job) => [job.dir + job.time, cards.get(job.dir + job.time) ?? card(job)]));
  if (!cards.size) byId("recent").replaceChildren(make("p", { class: "quiet" }, "None yet."));
  else if (before !== [...cards.keys()].join("\n")) byId("recent").replaceChildren(...cards.values());
}

async function update() {
  try {
    show(await (await fetch("status.json")).json());
  } catch {
    byId("state").textContent = "nfpd does not answer; trying again…";
  }
  setTimeout(update, document.hidden ? 5000 : 700);
}

update();
