import { types } from 'node:util';
import type { PayloadFormat } from '../contract/settings';
import { inexactNumberIn } from '../numbers';
import type { Host } from '../runtime/define';
import { isBlank, isRecord, readChoice } from '../runtime/values';

export type Argument = string | Uint8Array;

/** A list is the arguments, anything else is the one argument, and nothing or empty text is none. */
export function toArguments(value: unknown): Argument[] {
  if (value === undefined || value === null || value === '') {
    return [];
  }
  return Array.from(Array.isArray(value) ? value : [value], (item, index) => toArgument(`Argument ${index + 1}`, item));
}

/** Its errors quote neither the data nor its keys. */
export function toTransientData(value: unknown): Record<string, Argument> | undefined {
  if (isBlank(value)) {
    return undefined;
  }
  const data = typeof value === 'string' ? parseOr(value, undefined) : value;
  if (!isRecord(data)) {
    throw new TypeError('Transient data must be an object, or the JSON text of one');
  }
  if (typeof value === 'string' && inexactNumberIn(value)) {
    throw new RangeError('Transient data must have quotes around a number that is too long for JavaScript');
  }
  return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, toArgument('A transient value', item)]));
}

/** Returns the function that turns a chaincode's bytes into a payload. The log hears once that numbers are rounded. */
export function payloadReader({
  node,
  settings,
}: Host<{ readonly output?: PayloadFormat }>): (bytes: Uint8Array) => { payload: unknown; hasRoundedNumbers?: true } {
  const format = readChoice('The output', settings.output, ['text', 'json', 'buffer']) ?? 'text';
  let hasWarned = false;
  return (bytes) => {
    // A copy, since a view would keep the peer's whole reply within reach.
    const buffer = Buffer.from(bytes);
    if (format === 'buffer') {
      return { payload: buffer };
    }
    const text = buffer.toString();
    const payload = format === 'json' ? parseOr(text, text) : text;
    if (typeof payload === 'string' || !inexactNumberIn(text)) {
      return { payload };
    }
    if (!hasWarned) {
      node.warn(
        'A number in the JSON is too long for JavaScript, and was rounded. Set Output to text to keep every digit.',
      );
    }
    hasWarned = true;
    return { payload, hasRoundedNumbers: true };
  };
}

function toArgument(name: string, value: unknown): Argument {
  if (typeof value === 'string') {
    return value;
  }
  if (types.isUint8Array(value)) {
    // Protobuf does not recognise one made in a Function node, which has its own Uint8Array.
    return Buffer.from(value);
  }
  let json: string | undefined;
  try {
    json = typeof value === 'bigint' ? String(value) : JSON.stringify(value);
  } catch {
    json = undefined;
  }
  if (json === undefined) {
    throw new TypeError(`${name} must be text, a Buffer, or something that can be written as JSON`);
  }
  return json;
}

function parseOr(text: string, fallback: unknown): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return fallback;
  }
}
