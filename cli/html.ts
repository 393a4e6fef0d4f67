/** What `--html` writes. Import it lazily: it carries the page's script. */
import viewer from "embedded:viewer";
import { reportPage } from "../report/html/page.js";
import { type Result, reportView, type Subject } from "../report/html/view.js";

export const htmlReport = (subject: Subject, result: Result): string => reportPage(reportView(subject, result), viewer);
