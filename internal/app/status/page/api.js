// @ts-check
// The API, as /api/openapi.json describes it.

/**
 * @typedef {{quantities?: Record<string, number>, files?: Record<string, Record<string, unknown>>}} Changes
 * @typedef {{label: string, changes: Changes}} Cure
 * @typedef {{severity: string, code: string, file: string, message: string, picture?: string, cures: Cure[]}} Problem
 * @typedef {{id: string, name: string, state: string, material: string, rush: boolean, created: string, folder?: string, ordered: number, placed: number, sheets: number}} Summary
 * @typedef {{number: number, gcode: string, material: string, width: number, height: number, stock?: string, repeat: number, pieces: number, utilization: number, offcuts: number, cut: boolean}} Program
 * @typedef {Summary & {files: Record<string, string>, problems: Problem[], programs: Program[], quantities: Record<string, number>, cut_length: number, estimated_seconds: number}} Job
 * @typedef {{jobs: Summary[], next?: string}} Page
 * @typedef {{name: string, color?: string, lines: number, cures: Cure[]}} Pen
 * @typedef {{file: string, units: string, quantity: number, parts: {width: number, height: number, picture: string}[], problems: Problem[], picture?: string, pens: Pen[]}} Drawing
 * @typedef {{files: Drawing[], problems: Problem[]}} Inspection
 * @typedef {{kind: string, start: number[], end: number[], path: string}} Cut
 * @typedef {{part: string, x: number, y: number, rotation: number, mirrored: boolean}} Placement
 * @typedef {Program & {outline: string, offcut_outlines: string[], shapes: Record<string, string>, placements: Placement[], cuts: Cut[]}} Sheet
 * @typedef {{shelves: {material: string, count: number, remnants: {name: string, width: number, height: number, picture?: string}[]}[]}} Stock
 */

export class SignedOut extends Error {}

/** @type {<T>(path: string, options?: RequestInit) => Promise<T>} */
export async function call(path, options) {
  const response = await fetch(`api/v1/${path}`, options).catch(() => {
    throw new Error("nfpd does not answer. Try again in a moment.");
  });
  const body = response.status === 204 ? {} : await response.json();
  if (response.ok) return body;
  const detail = `${body.detail[0].toUpperCase()}${body.detail.slice(1)}.`;
  throw response.status === 401 ? new SignedOut(detail) : new Error(detail);
}

/** @type {<T>(path: string, body?: FormData | Changes, key?: string) => Promise<T>} */
export function post(path, body, key) {
  const headers = new Headers(key ? { "Idempotency-Key": key } : {});
  if (!body || body instanceof FormData) return call(path, { method: "POST", headers, body });
  headers.set("Content-Type", "application/json");
  return call(path, { method: "POST", headers, body: JSON.stringify(body) });
}

/** With a key, pressing again after a lost answer makes no second job. @type {() => string} */
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
