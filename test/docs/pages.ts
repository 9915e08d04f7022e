import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/runNode';

export interface Block {
  readonly language: string;
  readonly code: string;
  /** Of the opening fence, from 1. */
  readonly line: number;
}

export interface Page {
  /** From the project's folder. */
  readonly name: string;
  readonly text: string;
  readonly blocks: readonly Block[];
  /** The text without its code blocks. */
  readonly prose: string;
}

const FENCED = /^( *)```(\S*).*\n([^]*?)^\1```$/gm;

export function readPage(name: string): Page {
  const text = readFileSync(path.join(ROOT, name), 'utf8').replaceAll('\r\n', '\n');
  const blocks = [...text.matchAll(FENCED)].map(({ 2: language, 3: code, index }) => ({
    language: language!,
    code: code!,
    line: text.slice(0, index).split('\n').length,
  }));
  return { name, text, blocks, prose: text.replace(FENCED, '') };
}

/** The README and every page under docs. */
export const pages: Page[] = ['.', 'docs'].flatMap((folder) =>
  readdirSync(path.join(ROOT, folder))
    .filter((file) => file.endsWith('.md'))
    .map((file) => readPage(path.posix.join(folder, file))),
);

export const blocksIn = (...languages: string[]) =>
  pages.flatMap(({ name, blocks }) =>
    blocks.filter(({ language }) => languages.includes(language)).map((block) => ({ ...block, page: name })),
  );
