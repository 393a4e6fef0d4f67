/** The report as one HTML file that loads nothing. What the user wrote reaches it only as JSON or as escaped text. */
import type { ReportView } from "./model.js";

export interface Viewer {
  readonly script: string;
  readonly style: string;
}

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

export function reportPage(view: ReportView, { script, style }: Viewer): string {
  const summary = [
    `${view.file}: ${view.headline}`,
    ...view.conditions.map(({ label, condition }) => `${label} when ${condition}`),
    ...view.remarks,
  ];
  // Without `<`, nothing in the data can end its element or open a comment.
  const data = JSON.stringify(view).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${escaped(view.file)} · wellfounded</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript><pre>${escaped(summary.join("\n  "))}</pre><p>The pictures need JavaScript.</p></noscript>
<main id="report"></main>
<script id="view" type="application/json">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
