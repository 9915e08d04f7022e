import { InputError, quoted } from '../../input/inputError';
import { field } from '../../input/keys';
import { readText } from '../../input/readText';

/** Reads a wallet's `.id` file, which the older Node, Java and Go SDKs write alike. */
export async function readWalletEntry(file: string): Promise<{ mspId: string; cert: string; key: string }> {
  const fail = (problem: string): never => {
    throw new InputError(problem, { file });
  };
  const text = await readText(file);
  let entry: unknown;
  try {
    entry = JSON.parse(text);
  } catch {
    // The parser's own message quotes the text, which holds a key.
    fail("not a wallet's .id file: it is not valid JSON");
  }
  const textOf = (record: unknown, name: string): string => {
    const value = field(record, name);
    return typeof value === 'string' && value ? value : fail(`not a wallet's .id file: it has no ${name}`);
  };

  const type = textOf(entry, 'type');
  if (/hsm/i.test(type)) fail("its key is in an HSM; make the signer with fabric-gateway's newHSMSignerFactory");
  if (type.toUpperCase() !== 'X.509') fail(`only X.509 identities can be read, not ${quoted(type)}`);
  const credentials = field(entry, 'credentials');
  return {
    mspId: textOf(entry, 'mspId'),
    cert: textOf(credentials, 'certificate'),
    key: textOf(credentials, 'privateKey'),
  };
}
