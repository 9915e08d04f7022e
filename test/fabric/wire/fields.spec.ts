import { common, peer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import fc from 'fast-check';
import { encodeFields } from '../../../lib/fabric/wire/encodeFields';
import { Fields } from '../../../lib/fabric/wire/fields';
import { bytesOf, make } from '../support/messages';

const SEEDED = { seed: 1 };
/** Lengths on both sides of those whose own encoding grows by a byte. */
const someBytes = fc
  .tuple(fc.oneof(fc.nat(300), fc.integer({ min: 16_370, max: 16_400 })), fc.nat(255))
  .map(([length, byte]) => Buffer.alloc(length, byte));
const hex = (text: string) => Buffer.from(text, 'hex');

describe('Fields', () => {
  it('reads what the generated classes write, also from the middle of a buffer', () => {
    const responses = fc.record({ status: fc.integer(), message: fc.string({ unit: 'grapheme' }), payload: someBytes });
    fc.assert(
      fc.property(responses, fc.nat(300), (given, offset) => {
        const bytes = bytesOf(peer.ProposalResponse, { version: 1, response: make(peer.Response, given) });
        const view = new Uint8Array(Buffer.concat([Buffer.alloc(offset, 255), bytes])).subarray(offset);
        const response = new Fields(view).message(4);
        expect({ status: response.int32(1), message: response.text(2), payload: response.bytes(3) }).to.eql(given);
      }),
      SEEDED,
    );
  });

  it('reads block numbers beyond 32 bits, and repeated fields in their order', () => {
    fc.assert(
      fc.property(fc.maxSafeNat(), fc.array(someBytes, { maxLength: 4 }), (number, args) => {
        expect(new Fields(bytesOf(common.BlockHeader, { number })).integer(1)).to.equal(number);
        expect(new Fields(bytesOf(peer.ChaincodeInput, { args })).list(1)).to.eql(args);
      }),
      SEEDED,
    );
  });

  it('takes the later of two values, passes over other kinds of field, and tells empty from missing', () => {
    const fields = new Fields(hex('0a0161' + '110102030405060708' + '1d01020304' + '0a0162' + '2200'));
    expect([fields.text(1), fields.has(2), fields.has(4), fields.has(5)]).to.eql(['b', false, true, false]);
    expect([fields.text(5), fields.integer(5), fields.message(5).encoded.length]).to.eql(['', 0, 0]);
  });

  it('refuses what is cut short, claims too much, or is of no known kind', () => {
    for (const bad of ['0a', '0a0261', '0affffffff07', '08', '08' + 'ff'.repeat(11), '0901', '0b', '0e00', '0200']) {
      expect(() => new Fields(hex(bad)), bad).to.throw('not a protobuf message');
    }
    expect(() => new Fields(hex('0a020a05' + '1203616263')).message(1), 'beyond its own end').to.throw();
  });

  it('never reads outside the bytes that it is given', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 12, max: 20 }), (bytes) => {
        const read = (around: number) => {
          const padding = Buffer.alloc(32, around);
          try {
            const fields = new Fields(Buffer.concat([padding, bytes, padding]), 32, 32 + bytes.length);
            return [1, 2].map((field) => [fields.integer(field), fields.int32(field), fields.list(field)]);
          } catch (error) {
            return (error as Error).message;
          }
        };
        expect(read(0)).to.eql(read(255));
      }),
      { ...SEEDED, numRuns: 2000 },
    );
  });
});

describe('encodeFields', () => {
  it('writes the bytes that the generated classes do', () => {
    fc.assert(
      fc.property(someBytes, someBytes, someBytes, (channelHeader, signatureHeader, data) => {
        const header = make(common.Header, { channelHeader, signatureHeader });
        const inner = [[1, channelHeader] as const, [2, signatureHeader] as const];
        expect(
          encodeFields([
            [1, inner],
            [2, data],
          ]),
        ).to.eql(bytesOf(common.Payload, { header, data }));
      }),
      SEEDED,
    );
  });
});
