// @ts-check
// A problem with its cures, before a job is sent and after it has ended.
import { button, count, draw, make } from "./dom.js";

/**
 * @typedef {import("./api.js").Cure} Cure
 * @typedef {(cure: Cure) => unknown} Choose
 */

/** @type {(cures: Cure[], choose: Choose) => HTMLElement[]} */
const choices = (cures, choose) => cures.map((cure) => button(cure.label, () => choose(cure)));

/** @type {(problem: import("./api.js").Problem, choose: Choose, named?: boolean) => HTMLElement} */
export function problemView(problem, choose, named = false) {
  return make("div", { class: "problem" },
    make("p", { class: problem.severity }, make("b", {}, problem.severity === "error" ? "Error: " : "Check: "), named && problem.file ? `${problem.file}: ` : "", problem.message),
    problem.cures.length ? make("div", { class: "row" }, ...choices(problem.cures, choose)) : "");
}

/** @type {(pens: import("./api.js").Pen[], choose: Choose, open: boolean) => HTMLElement | string} */
export function pensView(pens, choose, open) {
  if (!pens.length) return "";
  return make("details", open ? { open: "" } : {}, make("summary", {}, "Give a layer or a colour another role"),
    ...pens.map((pen) => make("div", { class: "row", role: "group", "aria-label": pen.name },
      ...choices(pen.cures, choose),
      pen.color ? draw("svg", { class: "swatch", viewBox: "0 0 1 1" }, [draw("rect", { width: "1", height: "1", fill: pen.color })]) : "",
      `${pen.name}, ${count(pen.lines, "line")}`)));
}

/** @type {(problems: import("./api.js").Problem[]) => boolean} */
export const areAboutPens = (problems) => problems.some((p) => p.code === "colors" || p.code === "no-outline");
