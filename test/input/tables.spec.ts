import { expect } from 'chai';
import { parseMatrix } from '../../lib/input/matrix';
import { parseSamples } from '../../lib/input/samples';

describe('parseMatrix', () => {
  const values = [
    [1.5, 20],
    [1200.25, 4],
  ];
  const named = { values, rowNames: ['Paris', 'New York'], columnNames: ['a', 'b'] };
  const forms = {
    commas: 'client,a,b\nParis,1.5,20\nNew York,1200.25,4\n',
    'semicolons and decimal commas': ';a;b\nParis;1,5;20\nNew York;1.200,25;4\n',
    'a sep= line': 'sep=|\nclient|a|b\nParis|1.5|20\nNew York|1200.25|4',
    tabs: '\ta\tb\nParis\t1.5\t20\nNew York\t1200.25\t4',
    'quotes and blanks': '"","a","b"\n"Paris" , "1.5","20"  \n"New York","1,200.25","4"',
    'a title, comments and empty rows':
      'Delays, March 2024\n\n# ping\nsite,a,b\n,,\nParis,1.5,20\n\nNew York,1200.25,4\n,,\n',
    'units in cells': 'site,a,b\nParis,1.5 ms,20ms\nNew York,1200.25 ms,4 ms',
    'a row of units': 'site,a,b\n-,ms,s\nParis,1.5,0.02\nNew York,1200.25,0.004',
    'a row of totals': 'site,a,b\nParis,1.5,20\nNew York,1200.25,4\nTotal,1201.75,24',
    'names last, and remarks': 'a,b,note,client\n1.5,20,ok,Paris\n1200.25,4,ok,New York',
    Markdown: '| site | a | b |\n| --- | --: | --: |\n| Paris | 1.5 | 20 |\n| New York | 1200.25 | 4 |',
  };
  for (const [form, text] of Object.entries(forms))
    it(`reads ${form}`, () => expect(parseMatrix(text)).to.deep.equal(named));

  it('reads bare numbers', () => {
    expect(parseMatrix('1.5,20\n1200.25,4')).to.deep.equal({ values });
    expect(parseMatrix('1.5  20\n1200.25 4')).to.deep.equal({ values });
  });

  it('takes numbers beside an empty corner as names', () => {
    expect(parseMatrix(',0,1\n0,1.5,20\n1,1200.25,4')).to.deep.equal({
      values,
      rowNames: ['0', '1'],
      columnNames: ['0', '1'],
    });
  });

  const refusals = {
    '1,2\n3': 'line 2: this row has 1 of',
    '1,2\n3,x': 'line 2: "x" is not a number',
    '#DIV/0!,2\n3,4': 'line 1: "#DIV/0!" is not a number',
    '1,2\n3,-4': 'line 2: "-4" is negative',
    '1;2\n3;1.234': 'line 2: "1.234" could hold decimals or thousands',
    '"a\nb",c\n\n1,2\n3,"4': 'line 5: a quotation mark is not closed',
    'a,b': 'no numbers found',
  };
  for (const [text, message] of Object.entries(refusals)) {
    it(`refuses ${JSON.stringify(text)}`, () => expect(() => parseMatrix(text)).to.throw(message));
  }
});

describe('parseSamples', () => {
  const forms = {
    'one to a line': '12.5\n9\n7.25\n',
    'one line': '12.5, 9, 7.25',
    'decimal commas under a header': 'Dauer\n12,5\n9\n7,25',
    'the only column of numbers': 'peer,ms\np1,12.5\np2,9\np1,7.25\nTotal,28.75',
    seconds: 'latency (s)\n0.0125\n0.009\n0.00725',
    microseconds: 'peer,duration_us\na,12500\nb,9000\nc,7250',
    'full-width digits': 'ms\n１２．５\n9\n7.25',
  };
  for (const [form, text] of Object.entries(forms)) {
    it(`reads ${form}`, () => {
      expect(parseSamples(text).map((time) => Number(time.toFixed(9)))).to.deep.equal([12.5, 9, 7.25]);
    });
  }

  it('needs to be told which of several columns', () => {
    const text = 'block,Time Ms\n1,12.5\n2,9';
    expect(parseSamples(text, 'f', 'time_ms')).to.deep.equal([12.5, 9]);
    expect(() => parseSamples(text, 'f')).to.throw('f, line 2: 2 columns hold numbers');
    expect(() => parseSamples(text, 'f', 'tim ms')).to.throw('did you mean "Time Ms"?');
  });

  it('does not take a bad first value for the header', () => {
    expect(() => parseSamples('ms\nNaN\n9')).to.throw('line 2: "NaN" is not a number');
  });
});
