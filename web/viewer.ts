/** The script of the self-contained report. */
import { h, render } from "preact";
import { present } from "../src/collections.js";
import { Report } from "./views/report.js";

const element = (id: string): HTMLElement => present(document.getElementById(id) ?? undefined);

render(h(Report, { view: JSON.parse(element("view").textContent ?? "") }), element("report"));
