// @ts-check
// What anyone may see: the job in hand, what waits, and the newest results.
import { call, post } from "./api.js";
import { badge, button, byId, count, length, make, when } from "./dom.js";

/**
 * @typedef {import("./api.js").Summary} Summary
 * @typedef {{severity: string, file: string, message: string}} Problem
 * @typedef {{name: string, material: string, elapsed: number, limit: number, sheets: number, length: number, utilization: number, version: number}} Running
 * @typedef {{dir: string, status: string, time: string, ordered: number, placed: number, sheets: number, files: string[], problems: Problem[]}} Finished
 * @typedef {{units: string, running: Running | null, queued: string[], arriving: string[], waiting: number, reasons: Record<string, string>, passed_over: {name: string, why: string}[], faults: string[], recent: Finished[]}} Status
 */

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
    ? `${(100 * job.utilization).toFixed(1)}% utilisation on ${count(job.sheets, "sheet")}, using ${length(job.length)} of the last`
    : "Reading the parts…";
  byId("progress").setAttribute("value", String(job.limit ? job.elapsed / job.limit : 0));
  const source = `live.svg?v=${job.version}`;
  if (job.version && byId("live").getAttribute("src") !== source) byId("live").setAttribute("src", source);
}

/** The buttons for a job that has not ended. @type {(job: Summary) => HTMLElement} */
export function steering(job) {
  /** @type {(label: string, order: string, kind?: string) => HTMLElement} */
  const give = (label, order, kind) => {
    const b = button(label, () => post(`jobs/${job.id}/${order}`), kind);
    b.ariaLabel = `${label}: ${job.name}`;
    return b;
  };
  return make("div", { class: "row" },
    job.state === "running" ? give("Good enough, publish now", "finish", "main") : job.rush ? badge("rush") : give("Rush", "rush"),
    give("Cancel", "cancel", "danger"));
}

/** @type {(job: Finished, known?: Summary) => HTMLElement} */
function card(job, known) {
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
  const name = job.dir.slice(job.dir.indexOf("/") + 1);
  return make("article", {},
    badge(known?.state ?? job.status),
    make("h3", {}, known ? make("a", { href: `#/jobs/${known.id}` }, name) : name),
    make("p", { class: "quiet" }, figures + when(job.time)),
    picture && make("img", { src: url(picture), alt: job.sheets ? "The first sheet" : "The rejected drawing", loading: "lazy" }),
    ...problems("error"),
    links(first),
    warnings.length ? make("details", {}, make("summary", {}, count(warnings.length, "warning")), ...warnings) : "",
    others.length ? make("details", {}, make("summary", {}, count(others.length, "more file")), links(others)) : "");
}

/** What each part of the page was last made from. @type {Map<string, string>} */
const shown = new Map();

/** Leaves a part alone while its facts stay, so that it keeps the focus. @type {(id: string, facts: unknown, children: () => (Node | string)[]) => void} */
function update(id, facts, children) {
  if (shown.get(id) === JSON.stringify(facts)) return;
  shown.set(id, JSON.stringify(facts));
  byId(id).replaceChildren(...children());
}

/** Cards are kept between updates, so that what a reader has opened stays open. @type {Map<string, HTMLElement>} */
let cards = new Map();

/** @type {(query: string) => Promise<Summary[]>} */
const jobs = async (query) => /** @type {import("./api.js").Page} */ (await call(`jobs?${query}`)).jobs;

/** @type {(status: Status, signedIn: boolean) => Promise<void>} */
export async function showBoard(status, signedIn) {
  showRunning(status.running);
  const [running, queued, latest] = await Promise.all([
    signedIn && status.running ? jobs("state=running") : [],
    signedIn && status.queued.length ? jobs("state=queued&limit=1000") : [],
    signedIn ? jobs("limit=100") : [],
  ]);
  update("steering", running, () => running.map(steering));
  const next = queued.reverse().sort((a, b) => Number(b.rush) - Number(a.rush)).slice(0, status.queued.length);
  /** @type {(name: string, why: string) => HTMLElement} */
  const explained = (name, why) => make("li", {}, name, make("div", { class: "quiet" }, why));
  update("queue", [signedIn, next, status.queued, status.arriving, status.reasons], () => [
    ...(signedIn ? next.map((job) => make("li", {}, job.name, steering(job))) : status.queued.map((name) => make("li", {}, name))),
    ...status.arriving.map((name) => explained(name, status.reasons[name])),
  ]);
  byId("passed").hidden = !status.passed_over.length;
  byId("passed-list").replaceChildren(...status.passed_over.map((item) => explained(item.name, item.why)));
  const listed = status.queued.length + status.arriving.length;
  byId("more").textContent = status.waiting > listed ? `and ${status.waiting - listed} more` : listed ? "" : "Nothing is waiting.";
  cards = new Map(status.recent.map((job) => {
    const known = latest.find((other) => other.folder === job.dir);
    const key = job.dir + job.time + known?.id;
    return [key, cards.get(key) ?? card(job, known)];
  }));
  update("recent", [...cards.keys()], () => (cards.size ? [...cards.values()] : [make("p", { class: "quiet" }, "None yet.")]));
}
