import { expect } from 'chai';
import { parseDocument } from '../../lib/input/document';

describe('parseDocument', () => {
  const forms = {
    YAML: 'a:\n  b: [1, x]\n',
    JSON: '{"a": {"b": [1, "x"]}}',
    'JSON with comments and a trailing comma': '// note\n{\n  // more\n  "a": {"b": [1, "x"],},\n}',
    tabs: 'a:\n\tb:\n\t\t- 1\n\t\t- x\n',
    'a tab among spaces': 'a:\n  b:\n    - 1\n\t- x\n',
    'a tab above spaces': 'a:\n\tb:\n    - 1\n    - x\n',
    'spaces before a tab': 'a:\n  b:\n  \t- 1\n    - x\n',
    'no-break spaces': 'a:\n\u00a0\u00a0b: [1, x]',
    'a Markdown fence': '```yaml\na: {b: [1, x]}\n```\n',
    'document markers': '---\na: {b: [1, x]}\n---\n',
    'a merge key': 'a:\n  <<: {b: [1, x]}\n',
  };
  for (const [form, text] of Object.entries(forms)) {
    it(`reads ${form}`, () => expect(parseDocument(text).value).to.deep.equal({ a: { b: [1, 'x'] } }));
  }

  it('takes the width of a tab that leaves no key empty', () => {
    expect(parseDocument('a:\n\tb:\n    c: 1').value).to.deep.equal({ a: { b: { c: 1 } } });
    expect(parseDocument('a:\n  b:\n\tc: 1').value).to.deep.equal({ a: { b: { c: 1 } } });
  });

  it('finds the line of a value, or of the nearest around it', () => {
    const { placeOf } = parseDocument('x: 1\nList:\n  - a\n  - key: b\n', 'f');
    expect(placeOf(['list', 1, 'key'])).to.deep.equal({ file: 'f', line: 4 });
    expect(placeOf(['list', 7]).line).to.equal(2);
  });

  it('keeps __proto__ an ordinary key', () => {
    const { value } = parseDocument('__proto__: {polluted: 1}');
    expect(Object.keys(value)).to.deep.equal(['__proto__']);
    expect(value.polluted).to.be.undefined;
  });

  const refusals = {
    'a: 1\na: 2': 'line 2: the key "a" appears twice',
    'a: 1\n---\nb: 2': 'line 2: a second document',
    'a: 1\nb: [1': 'line 2: not valid YAML or JSON',
    'a:\n  b:\n    c: 1\n\td: 2': 'line 4: tabs and spaces are mixed',
    'a: &a [*a]': 'has no complete anchor',
  };
  for (const [text, message] of Object.entries(refusals)) {
    it(`refuses ${JSON.stringify(text)}`, () => expect(() => parseDocument(text)).to.throw(message));
  }
});
