// @ts-check
// One job: steering it, and then its sheets, its problems and their cures.
import { call, newKey, post } from "./api.js";
import { steering } from "./board.js";
import { badge, button, changedQuantities, complain, count, distance, make, picture, quantityField, size, when } from "./dom.js";
import { areAboutPens, pensView, problemView } from "./problems.js";
import { sheetView } from "./sheet.js";

/**
 * @typedef {import("./api.js").Job} Job
 * @typedef {import("./api.js").Program} Program
 * @typedef {import("./api.js").Problem} Problem
 * @typedef {(changes: import("./api.js").Changes) => Promise<void>} Again
 */

const mostOpened = 5; // files whose drawings are fetched at once

/** @type {(job: Job, name: string, label?: string) => HTMLElement | string} */
const link = (job, name, label = name) => (job.files[name] ? make("a", { href: job.files[name] }, label) : "");

/** Only a person knows whether a sheet that is not marked has been cut. @type {(job: Job) => string} */
const remnantAdvice = (job) =>
  job.programs.some((p) => p.stock && !p.cut) ? `This result keeps its remnants. If it is never cut, first move them from ${job.folder}/stock back to the stock.` : "";

/** @type {(job: Job, file: string, problems: Problem[], again: Again, open: boolean) => HTMLElement} */
function fileView(job, file, problems, again, open) {
  /** @type {import("./problems.js").Choose} */
  const choose = (cure) => again(cure.changes);
  const text = make("div", {}, ...problems.map((p) => problemView(p, choose)));
  const body = make("div", { class: "beside" }, text);
  const view = make("details", { class: "file" }, make("summary", {}, `${file || "The job"}: ${count(problems.length, problems[0].severity === "error" ? "problem" : "warning")}`), body);
  view.addEventListener("toggle", async () => {
    if (!/\.(dxf|svgz?)$/i.test(file)) return;
    try {
      /** @type {import("./api.js").Drawing} */
      const drawing = await call(`jobs/${job.id}/drawing?file=${encodeURIComponent(file)}`);
      text.append(pensView(drawing.pens, choose, areAboutPens(problems)));
      if (drawing.picture) body.append(picture(drawing.picture, `How ${file} is read, with the places circled`, "reading"));
    } catch {
      // The originals may have been taken away, and the job's own picture left.
      const own = job.files[problems.find((p) => p.picture)?.picture ?? ""];
      if (own) body.append(make("img", { src: own, alt: `${file}, with the place circled`, class: "reading" }));
    }
  }, { once: true });
  view.open = open;
  return view;
}

/** @type {(job: Job, again: Again) => HTMLElement | string} */
function problemsView(job, again) {
  if (!job.problems.length) return "";
  /** @type {Map<string, Problem[]>} */
  const byFile = new Map();
  for (const p of job.problems) byFile.set(p.file, [...(byFile.get(p.file) ?? []), p]);
  return make("section", {}, make("h2", {}, job.state === "complete" ? "Check before cutting" : "Problems"),
    job.problems.some((p) => p.cures.length)
      ? make("p", { class: "quiet" }, `A choice runs the whole job again, and changes only its own file.${job.sheets ? " Cut that result or this one, not both." : ""} ${remnantAdvice(job)}`)
      : "",
    ...[...byFile].map(([file, problems], i) => fileView(job, file, problems, again, i < mostOpened)));
}

/** @type {(job: Job, program: Program) => HTMLElement} */
function cutting(job, program) {
  const state = make("span", { role: "status" });
  const done = `✓ Cut${program.offcuts ? `; ${count(program.offcuts * program.repeat, "offcut")} in stock` : ""}`;
  const mark = button(program.repeat > 1 ? `Mark all ${program.repeat} as cut` : "Mark as cut", async () => {
    await post(`jobs/${job.id}/sheets/${program.number}/cut`);
    program.cut = true;
    mark.replaceWith(state);
    state.textContent = done;
  }, "main");
  state.textContent = done;
  return program.cut ? state : mark;
}

/** @type {(job: Job) => HTMLElement | string} */
function sheetsView(job) {
  if (!job.programs.length) return "";
  const holder = make("div", {});
  const choice = make("select", { "aria-label": "Sheet" }, ...job.programs.map((p) => make("option", {}, `${p.gcode}${p.repeat > 1 ? ` × ${p.repeat}` : ""}`)));
  const show = async () => {
    const p = job.programs[choice.selectedIndex];
    const figures = `${p.stock ? `Remnant ${p.stock}, ` : ""}${size(p.width, p.height)}${p.material ? `, ${p.material}` : ""} · ${count(p.pieces, "piece")}, ` +
      `${(100 * p.utilization).toFixed(1)}% used · ${count(p.offcuts, "offcut")} · cut ${p.repeat > 1 ? `${p.repeat} times` : "once"}`;
    const actions = make("div", { class: "row files" }, link(job, p.gcode, `Download ${p.gcode}`), cutting(job, p));
    holder.replaceChildren(make("p", {}, figures), actions);
    /** @type {import("./api.js").Sheet} */
    const sheet = await call(`jobs/${job.id}/sheets/${p.number}`);
    if (holder.contains(actions)) holder.append(sheetView(sheet));
  };
  /** @type {(label: string, by: number) => HTMLElement} */
  const step = (label, by) => button(label, () => {
    choice.selectedIndex = (choice.selectedIndex + by + choice.length) % choice.length;
    return show();
  });
  choice.onchange = () => show().catch(complain);
  show().catch(complain);
  return make("section", {}, make("div", { class: "row" }, make("h2", {}, count(job.sheets, "sheet")),
    ...(job.programs.length > 1 ? [step("Previous", -1), choice, step("Next", 1)] : [])), holder);
}

/** @type {(job: Job) => (HTMLElement | string)[]} */
function resultView(job) {
  const quantities = make("div", { class: "quantities" },
    ...Object.entries(job.quantities).map(([file, n]) => make("label", { class: "row" }, quantityField(file, n), file)));
  const key = newKey();
  /** @type {Again} */
  const again = async (changes) => {
    const all = { ...changes, quantities: changedQuantities(quantities) };
    // Another choice is another job, and the same choice the same.
    const sum = [...JSON.stringify(all)].reduce((h, c) => (h * 31 + c.charCodeAt(0)) % 2 ** 47, 0);
    location.hash = `#/jobs/${/** @type {Job} */ (await post(`jobs/${job.id}/retry`, all, `${key}-${sum}`)).id}`;
  };
  return [
    problemsView(job, again),
    sheetsView(job),
    make("section", {}, make("h2", {}, "Files"), make("p", { class: "quiet" }, `In ${job.folder}`), make("div", { class: "files" }, ...Object.keys(job.files).map((name) => link(job, name)))),
    make("section", {}, make("h2", {}, "Run again"),
      make("p", { class: "quiet" }, remnantAdvice(job)), quantities, make("div", { class: "row" }, button("Run again", () => again({})))),
  ];
}

/** @type {(job: Job) => HTMLElement} */
function heading(job) {
  const facts = [when(job.created), job.material];
  // The pieces of a file that was held back are not counted as ordered.
  const pieces = job.state === "partial" && job.placed === job.ordered ? count(job.placed, "piece") : `${job.placed} of ${count(job.ordered, "piece")}`;
  if (job.sheets) facts.push(pieces, `${distance(job.cut_length)} of cut`, `about ${Math.ceil(job.estimated_seconds / 60)} min`);
  return make("div", { class: "heading" }, make("div", { class: "row" }, make("h2", {}, job.name), badge(job.state)), make("p", { class: "quiet" }, facts.filter(Boolean).join(" · ")));
}

/** Follows a job until it has ended, or the page has gone on to another view. @type {(view: HTMLElement, id: string) => Promise<void>} */
export async function showJob(view, id) {
  const live = make("img", { alt: "The last sheet of the nest so far", hidden: "" });
  live.onload = () => (live.hidden = false);
  for (let before = "", wait = ""; view.isConnected; wait = "?wait=1s") {
    /** @type {Job} */
    const job = await call(`jobs/${encodeURIComponent(id)}${wait}`);
    if (job.folder) return view.replaceChildren(heading(job), ...resultView(job));
    if (before !== job.state + job.rush) view.replaceChildren(heading(job), make("section", {}, steering(job), live));
    if (job.state === "running" && wait) live.src = `live.svg?v=${Date.now()}`;
    else live.hidden = true;
    before = job.state + job.rush;
  }
}
