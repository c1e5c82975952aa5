// @ts-check
// One sheet, with zoom and the order of its cuts.
import { button, count, draw, make } from "./dom.js";

const zoomStep = 1.5, closest = 200, mostNumbered = 400;

/** Lets a picture be zoomed and moved by wheel, drag, keys and the buttons that it returns. @type {(svg: SVGSVGElement, width: number, height: number) => HTMLElement[]} */
function zoomable(svg, width, height) {
  const margin = 1.04;
  const view = { x: width / 2, y: -height / 2, zoom: 1 };
  const perPixel = () => Math.max(width / (svg.clientWidth || 1000), height / (svg.clientHeight || 1000)) * margin / view.zoom;
  const show = () => {
    const w = width * margin / view.zoom, h = height * margin / view.zoom;
    view.x = Math.min(Math.max(view.x, 0), width);
    view.y = Math.min(Math.max(view.y, -height), 0);
    svg.setAttribute("viewBox", `${view.x - w / 2} ${view.y - h / 2} ${w} ${h}`);
    svg.setAttribute("font-size", String(12 * perPixel()));
    svg.classList.toggle("zoomed", view.zoom > 1);
  };
  /** @type {(by: number, x?: number, y?: number) => void} */
  const zoom = (by, x = 0, y = 0) => {
    const before = perPixel();
    view.zoom = Math.min(Math.max(view.zoom * by, 1), closest);
    view.x = view.zoom > 1 ? view.x + x * (before - perPixel()) : width / 2;
    view.y = view.zoom > 1 ? view.y + y * (before - perPixel()) : -height / 2;
    show();
  };
  /** @type {(x: number, y: number) => void} */
  const move = (x, y) => {
    view.x += x * perPixel();
    view.y += y * perPixel();
    show();
  };
  /** @type {(event: MouseEvent, by: number) => void} */
  const zoomAt = (event, by) => {
    const box = svg.getBoundingClientRect();
    event.preventDefault();
    zoom(by, event.clientX - box.x - box.width / 2, event.clientY - box.y - box.height / 2);
  };
  svg.onwheel = (event) => (event.ctrlKey || view.zoom > 1) && zoomAt(event, zoomStep ** -Math.sign(event.deltaY));
  svg.ondblclick = (event) => zoomAt(event, zoomStep ** 2);
  svg.onpointerdown = (down) => {
    let last = down;
    svg.setPointerCapture(down.pointerId);
    svg.onpointermove = (event) => {
      if (event.buttons && event.pointerId === down.pointerId && view.zoom > 1) move(last.clientX - event.clientX, last.clientY - event.clientY);
      last = event;
    };
  };
  /** @type {Record<string, () => void>} */
  const keys = {
    "+": () => zoom(zoomStep), "=": () => zoom(zoomStep), "-": () => zoom(1 / zoomStep), "0": () => zoom(0),
    ArrowLeft: () => move(-60, 0), ArrowRight: () => move(60, 0), ArrowUp: () => move(0, -60), ArrowDown: () => move(0, 60),
  };
  svg.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  new ResizeObserver(show).observe(svg);
  show();
  return [button("Zoom in", keys["+"]), button("Zoom out", keys["-"]), button("Whole sheet", keys["0"])];
}

/** @type {(sheet: import("./api.js").Sheet) => HTMLElement} */
export function sheetView(sheet) {
  const pieces = sheet.placements.map((p) => draw("path", {
    class: "piece", d: sheet.shapes[p.part], transform: `translate(${p.x} ${p.y}) rotate(${p.rotation}) scale(${p.mirrored ? -1 : 1} 1)`,
  }, [draw("title", {}, [p.part])]));
  const cuts = sheet.cuts.map((cut, i) => draw("g", { class: cut.kind === "MARK" ? "cut mark" : "cut" }, [
    draw("path", { class: "rapid", d: `M${sheet.cuts[i - 1]?.end ?? [0, 0]}L${cut.start}` }),
    draw("path", { d: cut.path }),
    draw("path", { class: "start", d: `M${cut.start}h0` }),
  ]));
  const numbers = sheet.cuts.map((cut, i) => draw("text", { x: String(cut.start[0]), y: String(-cut.start[1]), dx: "0.3em", dy: "-0.3em" }, [String(i + 1)]));
  const labels = draw("g", { class: "numbers" });
  const svg = draw("svg", { class: "sheet", tabindex: "0", role: "img", "aria-label": `Sheet ${sheet.number}. Plus and minus zoom, and the arrows move.` }, [
    draw("g", { transform: "scale(1 -1)" }, [
      draw("path", { class: "stock", d: sheet.outline }), ...sheet.offcut_outlines.map((d) => draw("path", { class: "offcut", d })), draw("g", {}, pieces), draw("g", {}, cuts),
    ]),
    labels,
  ]);
  const last = String(cuts.length);
  const slider = make("input", { type: "range", min: "1", max: last, value: last, "aria-label": "Cut order" });
  const numbered = make("input", { type: "checkbox" });
  const place = make("output", {});
  slider.oninput = numbered.onchange = () => {
    const n = slider.valueAsNumber;
    cuts.forEach((cut, i) => {
      cut.classList.toggle("later", i >= n);
      cut.classList.toggle("now", i === n - 1);
    });
    labels.replaceChildren(...numbers.slice(Math.max(0, n - (numbered.checked ? mostNumbered : 1)), n));
    place.textContent = `${n} of ${count(cuts.length, "cut")}`;
  };
  slider.dispatchEvent(new Event("input"));
  return make("div", {}, svg,
    make("div", { class: "row" }, ...zoomable(svg, sheet.width, sheet.height), make("label", { class: "row" }, numbered, "Number the cuts")),
    make("label", { class: "row" }, "Cut order", slider, place));
}
