// @ts-check
// A new job: its files as they are read, their quantities, and sending it.
import { call, newKey, post } from "./api.js";
import { button, byId, changedQuantities, complain, count, make, picture, quantityField, size } from "./dom.js";
import { areAboutPens, pensView, problemView } from "./problems.js";

const mostParts = 24; // that are drawn for one file

/** @type {(id: string) => HTMLInputElement} */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @type {Map<string, File>} */
const files = new Map();
/** The cures that have been chosen, by file. @type {Map<string, Record<string, unknown>>} */
const cured = new Map();
let key = newKey();
let readings = 0; // only the latest is shown

/** @type {(quantities: Record<string, number>) => FormData} */
function formOf(quantities) {
  const form = new FormData();
  for (const file of files.values()) form.append("file", file);
  form.append("material", field("material").value);
  form.append("changes", JSON.stringify({ quantities, files: Object.fromEntries(cured) }));
  return form;
}

/** @type {import("./problems.js").Choose} */
function choose(cure) {
  for (const [file, settings] of Object.entries(cure.changes.files ?? {})) cured.set(file, { ...cured.get(file), ...settings });
  return read();
}

/** @type {(drawing: import("./api.js").Drawing, typed?: string) => HTMLElement} */
function drawingView(drawing, typed) {
  const quantity = quantityField(drawing.file, drawing.quantity);
  quantity.value = typed ?? quantity.value;
  const more = drawing.parts.length - mostParts;
  return make("article", drawing.problems.length ? { class: "wide" } : {},
    make("h3", {}, drawing.file),
    make("label", { class: "row" }, "Quantity", quantity, drawing.parts.length > 1 ? `of each of ${drawing.parts.length} parts` : ""),
    make("div", { class: "parts" },
      ...drawing.parts.slice(0, mostParts).map((p, i) => make("figure", {}, picture(p.picture, `Part ${i + 1}`, ""), make("figcaption", {}, size(p.width, p.height)))),
      more > 0 ? `and ${count(more, "more part")}` : ""),
    make("div", { class: "beside" },
      make("div", {}, ...drawing.problems.map((p) => problemView(p, choose)), pensView(drawing.pens, choose, areAboutPens(drawing.problems))),
      drawing.picture ? picture(drawing.picture, `How ${drawing.file} is read`, "reading") : ""));
}

/** @type {(name: string) => HTMLElement} */
function chip(name) {
  const b = button(`${name} ✕`, () => {
    files.delete(name);
    forget(name);
    return read();
  }, "chip");
  b.ariaLabel = `Remove ${name}`;
  return b;
}

/** A cure is for one drawing, and not for another of its name. @type {(name: string) => void} */
function forget(name) {
  for (const file of cured.keys()) if (file === name || file.startsWith(`${name}/`)) cured.delete(file);
}

async function read() {
  const turn = ++readings;
  key = newKey();
  byId("draft").hidden = !files.size;
  byId("chosen").replaceChildren(...[...files.keys()].map(chip));
  if (!files.size) return byId("drawings").replaceChildren();
  byId("order-problems").replaceChildren(make("p", { class: "quiet" }, "Reading…"));
  /** @type {import("./api.js").Inspection} */
  const inspection = await post("inspect", formOf({})).finally(() => turn === readings && byId("order-problems").replaceChildren());
  if (turn !== readings) return;
  const fields = [.../** @type {NodeListOf<HTMLInputElement>} */ (byId("drawings").querySelectorAll("input[data-file]"))];
  const typed = new Map(fields.filter((f) => f.value !== f.defaultValue).map((f) => [f.dataset.file, f.value]));
  byId("order-problems").replaceChildren(...inspection.problems.map((p) => problemView(p, choose, true)));
  byId("drawings").replaceChildren(...inspection.files.map((d) => drawingView(d, typed.get(d.file))));
}

/** @type {(added: Iterable<File>) => void} */
function add(added) {
  complain();
  for (const file of added) {
    files.set(file.name, file);
    forget(file.name);
  }
  read().catch(complain);
}

async function send() {
  const form = formOf(changedQuantities(byId("drawings")));
  form.append("name", field("job-name").value);
  form.append("rush", String(field("rush").checked));
  /** @type {import("./api.js").Job} */
  const job = await post("jobs", form, key);
  files.clear();
  cured.clear();
  field("job-name").value = "";
  field("rush").checked = false;
  await read();
  location.hash = `#/jobs/${job.id}`;
}

export async function loadMaterials() {
  const { shelves } = /** @type {import("./api.js").Stock} */ (await call("stock"));
  byId("material-row").hidden = shelves.length < 2;
  byId("material").replaceChildren(...shelves.map((s) => make("option", { value: s.material }, s.material || "Not named")));
}

byId("send-row").append(button("Send", send, "main"));
field("material").onchange = () => add([]);
field("files").onchange = () => {
  add([...(field("files").files ?? [])]);
  field("files").value = ""; // so that the same file can be chosen again
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  const items = [...(event.dataTransfer?.items ?? [])];
  if (!document.body.classList.contains("signed-in")) return complain(new Error("Sign in to send files."));
  if (items.some((item) => item.webkitGetAsEntry()?.isDirectory)) return complain(new Error("A folder cannot be dropped here. Drop its files, or a zip of it."));
  location.hash = "#/";
  add([...(event.dataTransfer?.files ?? [])]);
};
