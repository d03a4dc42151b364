import { createHash } from 'node:crypto';

/** A file that starts in any other way is not written over, since a saved page is an .html file too. */
export const REPORT_START = '<!doctype html>\n<!-- A report of torbrowser-mcp verify -->\n';

const STYLE = `
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.45 system-ui, sans-serif; color: #1c1b22; background: #fff; overflow-wrap: anywhere }
h2 { margin-top: 2rem; font-size: 1.1rem }
h3 { margin: 0; font-size: 1rem }
code { font-size: 0.8rem }
dl { display: grid; grid-template-columns: 6rem minmax(0, 1fr); gap: 0.15rem 0.5rem; margin: 0.25rem 0 0 }
dt, .when, .plain { color: #5b5b66 }
dd { margin: 0; white-space: pre-wrap; unicode-bidi: isolate; overflow: hidden }
.verdict { margin-bottom: 1rem; padding: 0.1rem 1rem; border-radius: 6px }
.verdict ul:empty { display: none }
.timeline { padding: 0; list-style: none }
.timeline > li { display: grid; grid-template-columns: 9.5rem minmax(0, 1fr); gap: 1rem; padding: 0.6rem; border-top: 1px solid #d7d7db; break-inside: avoid }
.when { font-size: 0.8rem }
.tag { padding: 0 0.4rem; border-radius: 4px; font-size: 0.8rem; font-weight: normal }
.tag.plain { background: #f0f0f4 }
.good { background: #d9f5e0 }
.warn { background: #fff0c2 }
.bad { background: #ffdfe0 }
.picture { max-height: 32rem; margin-top: 0.4rem; overflow: auto }
.picture img { display: block; box-sizing: border-box; max-width: 100%; border: 1px solid #d7d7db }
@media print { .picture { max-height: none } }
`;

/** The report's CSP lets it run nothing and load nothing, even if some text were to get past the escaping. */
export function reportHead(): string {
  const style = createHash('sha256').update(STYLE).digest('base64');
  return `<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'sha256-${style}'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Browsing journal</title>
<style>${STYLE}</style>
`;
}
