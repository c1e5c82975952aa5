// @ts-check
// Earlier jobs, and the stock.
import { call } from "./api.js";
import { badge, button, complain, count, make, picture, size, when } from "./dom.js";

/** @type {(job: import("./api.js").Summary) => HTMLElement} */
const row = (job) => make("tr", {},
  make("td", {}, make("a", { href: `#/jobs/${job.id}` }, job.name)), make("td", {}, badge(job.state)), make("td", {}, job.material),
  make("td", {}, job.sheets ? `${job.placed} of ${job.ordered} on ${count(job.sheets, "sheet")}` : ""), make("td", {}, when(job.created)));

/** @type {(view: HTMLElement) => Promise<void>} */
export async function showJobs(view) {
  const words = make("input", { type: "search", placeholder: "Name or material", "aria-label": "Search" });
  const state = make("select", { "aria-label": "State" }, make("option", { value: "" }, "Any state"),
    ...["queued", "running", "complete", "partial", "failed", "cancelled"].map((s) => make("option", { value: s }, badge(s).textContent ?? s)));
  const rows = make("tbody", {}), note = make("p", { class: "quiet", role: "status" });
  let next = "", searches = 0;
  /** @type {(cursor: string) => Promise<void>} */
  const load = async (cursor) => {
    const turn = ++searches;
    /** @type {import("./api.js").Page} */
    const page = await call(`jobs?${new URLSearchParams(Object.entries({ q: words.value, state: state.value, cursor }).filter(([, v]) => v))}`);
    if (turn !== searches) return;
    if (!cursor) rows.replaceChildren();
    rows.append(...page.jobs.map(row));
    next = page.next ?? "";
    more.hidden = !next;
    note.textContent = rows.children.length ? "" : "No job is like that.";
  };
  const more = button("Show more", () => load(next));
  words.oninput = state.onchange = () => load("").catch(complain);
  const head = make("thead", {}, make("tr", {}, ...["Job", "State", "Material", "Pieces", "Sent"].map((name) => make("th", {}, name))));
  view.append(make("section", {}, make("h2", {}, "Jobs"), make("div", { class: "row" }, words, state), make("table", {}, head, rows), note, more));
  await load("");
}

/** @type {(view: HTMLElement) => Promise<void>} */
export async function showStock(view) {
  const { shelves } = /** @type {import("./api.js").Stock} */ (await call("stock"));
  for (const shelf of shelves.filter((s) => s.material || s.count || shelves.length === 1)) {
    view.append(make("section", {},
      make("h2", {}, `${shelf.material || "No material named"}: ${count(shelf.count, "remnant")}`),
      shelf.count ? "" : make("p", { class: "quiet" }, "Offcuts come here when a sheet is marked as cut, and the next job uses them first."),
      make("div", { class: "parts large" }, ...shelf.remnants.map((r) => make("figure", {},
        r.picture ? picture(r.picture, "", "") : "",
        make("figcaption", {}, make("b", {}, r.picture ? size(r.width, r.height) : "Not one shape"), make("br", {}), r.name))))));
  }
}
