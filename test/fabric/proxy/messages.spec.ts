import { Metadata, type ServiceError, status } from '@grpc/grpc-js';
import { common, orderer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import fc from 'fast-check';
import { fitError } from '../../../lib/fabric/proxy/fitError';
import { BLOCKS, positionOf } from '../../../lib/fabric/wire/deliver';
import { CHAINCODE_EVENTS, eventStreamFormatOf } from '../../../lib/fabric/wire/eventStream';
import { COMMIT_STATUS, ENDORSE, SUBMIT } from '../../../lib/fabric/wire/gatewayRequest';
import { readSignedRequest } from '../../../lib/fabric/wire/signedRequest';
import { detailsIn, StatusError } from '../../../lib/fabric/wire/statusError';
import { bytesOf, make } from '../support/messages';

const SEEDED = { seed: 1, numRuns: 200 };

/** As HTTP/2 counts a list of headers, which is what Java limits. */
function trailerSizeOf({ code, details, metadata }: ServiceError): number {
  const headers = {
    ':status': '200',
    'content-type': 'application/grpc+proto',
    date: 'Thu, 01 Jan 1970 00:00:00 GMT',
    'grpc-status': code,
    'grpc-message': encodeURI(details),
    ...metadata.toHttp2Headers(),
  };
  return Object.entries(headers).reduce((sum, [name, value]) => sum + name.length + String(value).length + 32, 0);
}

describe('fitError', () => {
  const text = fc
    .tuple(fc.string({ unit: 'binary', maxLength: 30 }), fc.nat(500))
    .map(([part, times]) => part.repeat(times));
  const detail = fc.record({
    address: fc.constant('peer0.org1.example.com:7051'),
    mspId: fc.constant('Org1MSP'),
    message: text,
  });

  it('keeps the code and the first peers of any error within 8 KiB of trailers', () => {
    const property = fc.property(text, fc.array(detail, { maxLength: 100, size: 'max' }), (sentence, details) => {
      const fitted = fitError(new StatusError(status.ABORTED, sentence, details));
      const kept = detailsIn(fitted);
      expect(trailerSizeOf(fitted)).to.be.at.most(8192);
      expect([fitted.code, kept.length > 0]).to.eql([status.ABORTED, details.length > 0]);
      expect(fitted.details.endsWith(`${details.length - kept.length} more peers are left out)`)).to.equal(
        kept.length < details.length,
      );
      kept.forEach(({ message }, index) => expect(message.slice(0, 90)).to.equal(details[index].message.slice(0, 90)));
    });
    fc.assert(property, { ...SEEDED, numRuns: 40 });
  });

  it('changes nothing in an error that fits', () => {
    const details = Array.from({ length: 8 }, (_, n) => ({
      address: `peer${n}:7051`,
      mspId: 'Org1MSP',
      message: 'no '.repeat(n * 30),
    }));
    const error = new StatusError(status.ABORTED, 'failed', details);
    expect([fitError(error).details, detailsIn(fitError(error))]).to.eql(['failed', details]);
  });

  it('drops the other metadata, and details that it cannot read', () => {
    const metadata = new Metadata();
    metadata.set('x-internal', 'route');
    metadata.set('grpc-status-details-bin', Buffer.from('1aff', 'hex'));
    const fitted = fitError(Object.assign(new Error(), { code: status.UNAVAILABLE, details: 'no upstream', metadata }));
    expect([fitted.code, fitted.details, fitted.metadata.getMap()]).to.eql([status.UNAVAILABLE, 'no upstream', {}]);
  });
});

describe('a request for blocks', () => {
  const { FAIL_IF_NOT_READY } = orderer.SeekInfo.SeekBehavior;
  const positions = {
    5: positionOf(5),
    next: positionOf(undefined),
    oldest: new orderer.SeekPosition().setOldest(new orderer.SeekOldest()),
    newest: new orderer.SeekPosition().setNewest(new orderer.SeekNewest()),
  };
  const isFixed = (start: string, stop: string, behavior = 0) => {
    const seek = make(orderer.SeekInfo, { start: positions[start], stop: positions[stop], behavior });
    const payload = bytesOf(common.Payload, { data: seek.serializeBinary() });
    return eventStreamFormatOf(BLOCKS)!.startOf(bytesOf(common.Envelope, { payload })).isFixed;
  };

  it("can go to another peer only if nothing in it depends on that peer's height", () => {
    expect([isFixed('5', '5'), isFixed('oldest', '5')]).to.eql([true, true]);
    expect([
      isFixed('next', '5'),
      isFixed('newest', '5'),
      isFixed('5', 'newest'),
      isFixed('5', '5', FAIL_IF_NOT_READY),
    ]).to.not.include(true);
  });
});

describe('readSignedRequest', () => {
  it('reads any nesting of fields, or says that it is malformed', () => {
    const { message } = fc.letrec<{ message: Buffer }>((tie) => ({
      message: fc
        .array(
          fc.tuple(
            fc.integer({ min: 1, max: 5 }),
            fc.oneof({ maxDepth: 5 }, fc.uint8Array({ maxLength: 3 }), tie('message')),
          ),
          { maxLength: 3 },
        )
        .map((fields) =>
          Buffer.concat(fields.flatMap(([field, value]) => [Buffer.of(8 * field + 2, value.length), value])),
        ),
    }));
    const method = fc.constantFrom(ENDORSE, SUBMIT, COMMIT_STATUS, CHAINCODE_EVENTS, BLOCKS);
    const ends = new Set<string>();
    const property = fc.property(method, message, (name, bytes) => {
      try {
        ends.add(String(bytes.includes(readSignedRequest(name, bytes).signed)));
      } catch (error) {
        ends.add((error as Error).message);
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
    expect([...ends]).to.have.members(['true', 'the bytes are not a protobuf message']);
  });
});
