import { expect } from 'chai';
import { decodeText } from '../../lib/input/decodeText';
import { normalizePem } from '../../lib/input/pem';
import { readText } from '../../lib/input/readText';
import { refusalOf, useFolder } from '../support/files';

describe('decodeText', () => {
  const text = 'site: Zürich\nnote: São Paulo\n';
  const utf16 = (source: string) => Buffer.from(source, 'utf16le');
  const forms = {
    'UTF-8': Buffer.from(text),
    'a byte-order mark': Buffer.from(`\uFEFF${text}`),
    'UTF-16': utf16(`\uFEFF${text}`),
    'big-endian UTF-16': utf16(`\uFEFF${text}`).swap16(),
    'UTF-16 without a mark': utf16(text),
    'Windows-1252': Buffer.from(text, 'latin1'),
    CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
    CR: Buffer.from(text.replaceAll('\n', '\r')),
    'decomposed accents': Buffer.from(text.normalize('NFD')),
    'a DOS end mark': Buffer.from(`${text}\x1a`),
  };
  for (const [form, bytes] of Object.entries(forms))
    it(`reads ${form}`, () => expect(decodeText(bytes)).to.equal(text));

  const words = {
    '‘A.peer’': '91412e7065657292',
    'Zürich ————': '5afc726963682097979797',
    Москва: 'cceef1eae2e0',
    '東京 サーバ': '938c8b9e208354815b836f',
    서울: 'bcadbfef',
    深圳节点: 'c9eedbdabddab5e3',
  };
  for (const [word, hex] of Object.entries(words)) {
    it(`finds the code page of ${word}`, () => {
      expect(decodeText(Buffer.concat([Buffer.from('a: '), Buffer.from(hex, 'hex'), Buffer.from('\n')]))).to.equal(
        `a: ${word}\n`,
      );
    });
  }

  it('keeps the rest of UTF-8 that has one stray byte', () => {
    expect(decodeText(Buffer.concat([Buffer.from(text), Buffer.of(0xe9)]))).to.equal(`${text}\ufffd`);
  });

  it('follows an XML declaration', () => {
    const xml = '<?xml version="1.0" encoding="ISO-8859-2"?>';
    expect(decodeText(Buffer.from(`${xml}\xa3\xf3d\xbc`, 'latin1'))).to.equal(`${xml}Łódź`);
  });

  it('refuses binary data', () => {
    expect(() => decodeText(Buffer.from('PK\x03\x04\0\0sheet1.xml'), { file: 'a.xlsx' })).to.throw(
      'a.xlsx: this is not text',
    );
  });
});

describe('readText', () => {
  const { path, write } = useFolder();

  it('names the file and the cause', async () => {
    expect(await refusalOf(readText(path('none')))).to.equal(`${path('none')}: no such file`);
    expect(await refusalOf(readText(path()))).to.include('a folder, not a file');
  });

  it('reads up to the limit and no further', async () => {
    expect(await readText(write('full', 'x'.repeat(2 ** 20)), 2 ** 20)).to.have.length(2 ** 20);
    expect(await refusalOf(readText(write('over', 'x'.repeat(2 ** 20 + 1)), 2 ** 20))).to.include('limit of 1 MiB');
  });
});

describe('normalizePem', () => {
  const pem = `-----BEGIN CERTIFICATE-----\n${'QUJD'.repeat(16)}\nREVG\n-----END CERTIFICATE-----\n`;
  const forms = {
    'UTF-16 with CRLF': Buffer.from(`\uFEFF${pem.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'one line': pem.replaceAll('\n', ' '),
    'escaped line breaks': JSON.stringify(pem),
    'indentation and a title': `subject=CN=ca\n${pem.replace(/^/gm, '    ')}`,
  };
  for (const [form, source] of Object.entries(forms))
    it(`undoes ${form}`, () => expect(normalizePem(source)).to.equal(pem));

  it('keeps every block of a chain', () => expect(normalizePem(pem + pem)).to.equal(pem + pem));

  it('refuses damage without quoting the content', () => {
    expect(() => normalizePem(pem.replace('REVG', 'RE*G'))).to.throw(
      /^PEM block 1 is damaged: its content is not base64$/,
    );
    expect(() => normalizePem(pem.slice(0, 60))).to.throw(/^PEM block 1 has no END CERTIFICATE line$/);
  });
});
