import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { packageFile } from '@kulkutie/settings';

const withoutCodeBlocks = (markdown: string) => markdown.replace(/^ *```[^]*?^ *```/gm, '');

/** As GitHub makes them from headings. */
const anchorsOf = (markdown: string) =>
  [...withoutCodeBlocks(markdown).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (markdown: string) =>
  [
    ...withoutCodeBlocks(markdown)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\(([^)\s]+)\)/g),
  ]
    .map(([, link]) => link!)
    .filter((link) => !/^[a-z]+:/.test(link));

function resolves(page: string, link: string) {
  const [path, anchor] = link.split('#');
  const target = path ? resolve(dirname(page), path) : page;
  return existsSync(target) && (!anchor || anchorsOf(readFileSync(target, 'utf8')).includes(anchor));
}

const README = packageFile('README.md');
const docs = readdirSync(packageFile('docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => packageFile('docs', name));
const linksIn = (page: string) => linksOf(readFileSync(page, 'utf8'));
const named = (page: string) => relative(packageFile(), page);

it('has no link to a file or a heading that is not there', () => {
  const broken = [README, ...docs].flatMap((page) =>
    linksIn(page)
      .filter((link) => !resolves(page, link))
      .map((link) => `${named(page)}: ${link}`),
  );
  expect(broken).toEqual([]);
});

it('leads to every page from the README', () => {
  const listed = linksIn(README).map((link) => link.split('#')[0]);
  expect(docs.map(named).filter((page) => !listed.includes(page))).toEqual([]);
});

it('tells a broken link from a sound one', () => {
  const links = linksOf(
    '[a](#limits) [b](#none) [`c`](none.md) [d](LICENSE) `[e](code)` [f](https://example.org)',
  );
  expect(links.filter((link) => resolves(README, link))).toEqual(['#limits', 'LICENSE']);
  expect(links.filter((link) => !resolves(README, link))).toEqual(['#none', 'none.md']);
});
