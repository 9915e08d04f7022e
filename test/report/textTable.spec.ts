import { expect } from 'chai';
import { textTable } from '../../lib/report/textTable';

describe('textTable', () => {
  const texts = { 東京: 4, 서울: 4, ＡＢ: 4, '🚀': 2, '👩‍👩‍👧': 2, 'Zu\u0308rich': 6, '𝔸': 1 };

  for (const [text, cells] of Object.entries(texts)) {
    it(`gives ${text} its ${cells} cells of the terminal`, () => {
      const table = textTable([{ title: 'a' }, { title: 'b', align: 'right' }], [[text, text]]);
      const [gap, rule] = [' '.repeat(cells - 1), '-'.repeat(cells)];
      expect(table.split('\n')).to.deep.equal([`a${gap}  ${gap}b`, `${rule}  ${rule}`, `${text}  ${text}`]);
    });
  }
});
