import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { ROOT } from '../support/runNode';
import { type Page, pages, readPage } from './pages';

const LINK = /\]\(<([^>]+)>|\]\(([^\s)]+)|^\[[^\]^]+\]: +(\S+)|\b(?:src|href)="([^"]+)"/gm;

function relativeLinks({ prose }: Page): string[] {
  const targets = [...prose.replace(/`[^`\n]*`/g, '').matchAll(LINK)].map((match) => match.slice(1).find(Boolean)!);
  return targets.filter((target) => !/^[a-z]+:/.test(target));
}

/** The anchors that GitHub gives the headings. */
function anchorsOf({ prose }: Page): string[] {
  const slugs = [...prose.matchAll(/^#+ +(.+)$/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((each) => each === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

function resolves(page: Page, link: string): boolean {
  const [file, anchor] = link.split('#').map(decodeURIComponent);
  const target = file ? path.join(path.dirname(page.name), file) : page.name;
  if (!existsSync(path.join(ROOT, target))) return false;
  return anchor === undefined || !target.endsWith('.md') || anchorsOf(readPage(target)).includes(anchor);
}

const danglingIn = (page: Page) => relativeLinks(page).filter((link) => !resolves(page, link));

describe("the manual's links", () => {
  for (const page of pages) {
    it(`resolve in ${page.name}`, () => expect(danglingIn(page)).to.eql([]));
  }

  it('are found to dangle when they do', () => {
    const prose = '[a](policies.md#limits) [b](policies.md#none) ![c](none.png) `[d](code)` [e](https://example.com)';
    expect(danglingIn({ ...readPage('docs/paper.md'), prose })).to.eql(['policies.md#none', 'none.png']);
  });

  it('lead from the README to every page', () => {
    const linked = relativeLinks(readPage('README.md')).map((link) => link.split('#')[0]);
    expect(pages.map(({ name }) => name).filter((name) => name.startsWith('docs/') && !linked.includes(name))).to.eql(
      [],
    );
  });
});
