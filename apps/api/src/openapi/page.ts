import { PARAMETERS } from '../http/parameters';
import { pathParametersOf, type RouteSpec } from '../http/route';
import { INTRODUCTION, mediaTypeOf, pathOf, SCHEMAS, type Sections } from './document';
import type { Schema } from './schema-forms';

export const PAGE_STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 60rem; margin: auto; padding: 1rem; overflow-wrap: anywhere; }
details { border-top: 1px solid #8886; padding: .5rem 0; }
summary { cursor: pointer; }
summary span { display: block; margin-left: 1.1rem; }
details > :not(summary) { margin-left: 1.1rem; }
code { font-family: ui-monospace, monospace; font-size: .92em; }
th, td { text-align: left; vertical-align: top; padding: .15rem 1rem .15rem 0; }
th { font-weight: 600; overflow-wrap: normal; }
h3 { margin-bottom: .25rem; }
`;

/** The OpenAPI document for people, with no script, so that it needs nothing that the security policy forbids. */
export function docsPage(sections: Sections): string {
  const routes = sections.map(
    ([heading, specs]) => `<h2>${text(heading)}</h2>${specs.map(route).join('\n')}`,
  );
  const schemas = Object.entries(SCHEMAS).map(
    ([name, schema]) => `<h3 id="${name}">${name}</h3>${typeOf(schema)}`,
  );
  return `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Kulkutie HTTP API</title><link rel="stylesheet" href="/docs/style.css">
<main><h1>Kulkutie HTTP API</h1><p>${text(INTRODUCTION)}</p>
<p><a href="/docs/openapi.json">The OpenAPI 3.1 document</a> · <a href="/">The console</a></p>
${routes.join('\n')}<h2>Schemas</h2>${schemas.join('\n')}</main></html>`;
}

function route(spec: RouteSpec): string {
  const { method, summary, needs, query = [], answer, alsoAnswers, problems } = spec;
  const parameters = [...pathParametersOf(spec), ...query].map((name): Row => {
    const { about, form } = PARAMETERS[name];
    return [`<code>${name}</code>`, text(`${about} It must be ${form}.`)];
  });
  const statuses = Object.entries({ ...alsoAnswers, ...problems }).map(([status, about]): Row => [
    status,
    text(about),
  ]);
  return `<details><summary><code><b>${method.toUpperCase()}</b> ${pathOf(spec)}</code><span>${text(summary)}.</span></summary>
${table([...parameters, ['Role', needs === 'nothing' ? 'none' : needs + (spec.forPassengers ? ', or none with --public' : '')], ['200', `${mediaTypeOf(spec)}: ${typeOf(answer)}`], ...statuses])}</details>`;
}

function typeOf(schema: Schema): string {
  const { $ref, items, properties, required, enum: choices, format, type } = schema;
  if (typeof $ref === 'string') return $ref.replace(/.*\/(\w+)/, '<a href="#$1">$1</a>');
  if (items) return `list of ${typeOf(items as Schema)}`;
  if (Array.isArray(choices)) return choices.join(', ');
  if (!properties) return [format ?? type ?? 'anything'].flat().join(' or ');
  const mark = (name: string): string =>
    (required as string[] | undefined)?.includes(name) ? '' : ' (optional)';
  return table(
    Object.entries(properties as Record<string, Schema>).map(([name, field]) => [
      `<code>${name}</code>${mark(name)}`,
      typeOf(field),
    ]),
  );
}

type Row = readonly [name: string, value: string];

function table(rows: readonly Row[]): string {
  return `<table>${rows.map(([name, value]) => `<tr><th scope="row">${name}<td>${value}`).join('')}</table>`;
}

function text(markdown: string): string {
  return markdown
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replace(/`(.+?)`/g, '<code>$1</code>');
}
