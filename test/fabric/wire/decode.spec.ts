import { common, discovery } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import fc from 'fast-check';
import { decode } from '../../../lib/fabric/wire/decode';
import { bytesOf, make } from '../support/messages';

describe('decode', () => {
  it("refuses a map's key that claims two gigabytes", () => {
    expect(() => decode(discovery.PeerMembershipResult, Buffer.from('0a060affffffff07', 'hex'))).to.throw(
      'Invalid byte length',
    );
  });

  it('reads what the stock reader reads, also from the middle of a buffer', () => {
    fc.assert(
      fc.property(
        fc.dictionary(fc.string({ minLength: 1, maxLength: 200 }), fc.string()),
        fc.nat(300),
        (names, offset) => {
          const groups = Object.entries(names).map(
            ([name, modPolicy]) => [`g${name}`, make(common.ConfigGroup, { modPolicy })] as const,
          );
          const bytes = bytesOf(common.ConfigGroup, { groups: new Map(groups) });
          const view = Buffer.concat([Buffer.alloc(offset, 255), bytes]).subarray(offset);
          expect(decode(common.ConfigGroup, view).toObject()).to.eql(
            common.ConfigGroup.deserializeBinary(bytes).toObject(),
          );
        },
      ),
      { seed: 1 },
    );
  });
});
