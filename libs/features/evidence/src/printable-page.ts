import { hash } from 'node:crypto';
import { inertLines } from '@kulkutie/audit';

const STYLE = `
body { font: 11pt/1.4 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
section { border-top: 1px solid; }
h2 { font-size: 1em; break-after: avoid; }
th { text-align: left; vertical-align: top; padding-right: 1em; white-space: nowrap; }
td { vertical-align: top; padding-right: 1em; }
tr { break-inside: avoid; }
h2, td:last-child, pre { overflow-wrap: anywhere; }
pre { font-size: 8pt; white-space: pre-wrap; border-left: 3px solid #999; padding-left: 1em; }
@media print { body { margin: 0; max-width: none; } }`;

/** The page loads and runs nothing. */
export const PAGE_POLICY = `default-src 'none'; style-src 'sha256-${hash('sha256', STYLE, 'base64')}'`;

/** `title` is text, and `main` is HTML. */
export function printablePage(title: string, main: string): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}">
<title>${htmlText(title)}</title><style>${STYLE}</style></head><body><main>
<h1>${htmlText(title)}</h1>
${main}
</main></body></html>
`;
}

export function htmlText(value: string): string {
  return inertLines(value)
    .join('\n')
    .replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
}
