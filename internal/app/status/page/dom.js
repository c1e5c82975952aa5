// @ts-check
// Names come from users, so they only ever enter the page as text.

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {<T extends Element>(element: T, attributes: Record<string, string>, children: (Node | string)[]) => T} */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) element.append(child);
  return element;
}

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Record<string, string>, ...children: (Node | string)[]) => HTMLElementTagNameMap[K]} */
export const make = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {<K extends keyof SVGElementTagNameMap>(tag: K, attributes: Record<string, string>, children?: (Node | string)[]) => SVGElementTagNameMap[K]} */
export const draw = (tag, attributes, children = []) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Shows what went wrong, or with no error clears that. @type {(error?: unknown) => void} */
export function complain(error) {
  byId("complaint").hidden = !error;
  byId("complaint").textContent = error instanceof Error ? error.message : "";
}

/** A button that ignores a second press until its action is done, and keeps the focus. @type {(label: string, action: () => unknown, kind?: string) => HTMLButtonElement} */
export function button(label, action, kind = "") {
  const b = make("button", { type: "button", class: kind }, label);
  b.onclick = async () => {
    if (b.ariaBusy) return;
    b.ariaBusy = "true";
    complain();
    try {
      await action();
    } catch (error) {
      complain(error);
    }
    b.ariaBusy = null;
  };
  return b;
}

/** As an image, an SVG can run nothing. @type {(svg: string, alt: string, kind: string) => HTMLElement} */
export const picture = (svg, alt, kind) => make("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt, class: kind });

/** @type {(state: string) => HTMLElement} */
export const badge = (state) => make("span", { class: `badge ${state}` }, state === "partial" ? "incomplete" : state);

/** @type {(n: number, noun: string) => string} */
export const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** @type {(time: string) => string} */
export const when = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

/** The daemon's report.units. It gives all lengths in millimetres. */
export const shop = { units: "mm" };

/** @type {(mm: number, decimals: number) => number} */
const figure = (mm, decimals) => Number(shop.units === "in" ? (mm / 25.4).toFixed(decimals + 2) : mm.toFixed(decimals));

/** @type {(mm: number) => string} */
export const length = (mm) => `${figure(mm, 0)} ${shop.units}`;

/** @type {(width: number, height: number) => string} */
export const size = (width, height) => `${figure(width, 1)} × ${figure(height, 1)} ${shop.units}`;

/** @type {(mm: number) => string} */
export const distance = (mm) => (shop.units === "in" ? `${(mm / 304.8).toFixed(1)} ft` : `${(mm / 1000).toFixed(1)} m`);

/** @type {(file: string, quantity: number) => HTMLInputElement} */
export const quantityField = (file, quantity) =>
  make("input", { type: "number", min: "0", max: "100000", step: "1", required: "", value: String(quantity), "aria-label": `Quantity of ${file}`, "data-file": file });

/** Returns the quantities that have been changed within an element. @type {(within: HTMLElement) => Record<string, number>} */
export function changedQuantities(within) {
  const fields = [.../** @type {NodeListOf<HTMLInputElement>} */ (within.querySelectorAll("input[data-file]"))];
  const wrong = fields.find((field) => !field.reportValidity());
  if (wrong) throw new Error(`The quantity of ${wrong.dataset.file} must be a whole number, from 0.`);
  return Object.fromEntries(fields.filter((field) => field.value !== field.defaultValue).map((field) => [field.dataset.file, field.valueAsNumber]));
}
