import { JSONSerializer, Contract } from 'fabric-contract-api';
import type { ChaincodeInterface } from 'fabric-shim';
// @ts-expect-error -- It is what `fabric-chaincode-node` starts, and has no types.
import ChaincodeFromContract from 'fabric-shim/lib/contract-spi/chaincodefromcontract';

class Greeter extends Contract {
  async greet(): Promise<string> {
    return 'hello';
  }
}

/** The stock `toBuffer` calls a function that class-transformer 0.4.1, which it admits, no longer has. */
class Serializer extends JSONSerializer {
  override toBuffer(result: unknown): Buffer {
    return Buffer.from(JSON.stringify(result));
  }
}

const serializers = { transaction: 'json', serializers: { json: Serializer } };

/** A chaincode written with Fabric's contract API, which adds the system contract by itself. */
export const contractApi: ChaincodeInterface = new ChaincodeFromContract([Greeter], serializers, {}, 'greeter', '1');
