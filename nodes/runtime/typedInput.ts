import type { Host } from './define';
import type { Message } from './inbox';
import { messageOf } from '../messageOf';
import { isBlank } from './values';

/** A typed input's value for one message, or `undefined` if the field is blank. */
export type MessageValue = (msg: Message) => Promise<unknown>;

/**
 * Prepares the typed input saved as `name` and `nameType`.
 *
 * @throws if it holds JSON or an expression that does not parse.
 */
export function typedInput<S extends object>(
  { RED, node, settings }: Host<S>,
  name: keyof S & string,
  defaultType = 'str',
): MessageValue {
  const { [name]: value, [`${name}Type`]: savedType } = settings as Record<string, string | undefined>;
  const type = savedType || defaultType;
  if (value === undefined || isBlank(value) || type === 'none') {
    return () => Promise.resolve(undefined);
  }
  if (type === 'str') {
    return () => Promise.resolve(value);
  }
  const unreadable = (cause: unknown): Error =>
    // JSONata throws plain objects.
    new Error(`The ${name} field cannot be read: ${messageOf((cause as Partial<Error>).message ?? cause)}`);
  const evaluate =
    (run: (msg: Message, callback: (error: Error | null, result: unknown) => void) => void): MessageValue =>
    (msg) =>
      new Promise((resolve, reject) => run(msg, (error, result) => (error ? reject(error) : resolve(result)))).catch(
        (cause: unknown) => Promise.reject(unreadable(cause)),
      );

  try {
    if (type === 'jsonata') {
      const expression = RED.util.prepareJSONataExpression(value, node);
      return evaluate((msg, callback) => RED.util.evaluateJSONataExpression(expression, msg, callback));
    }
    if (type === 'json') {
      JSON.parse(value);
    }
  } catch (cause) {
    throw unreadable(cause);
  }
  return evaluate((msg, callback) => RED.util.evaluateNodeProperty(value, type, node, msg, callback));
}

/** The text of a typed input that is the same for every message, so that it can be checked on deploy. */
export function literalOf<S extends object>({ settings }: Host<S>, name: keyof S & string): string | undefined {
  const { [name]: value, [`${name}Type`]: type } = settings as Record<string, string | undefined>;
  return (type || 'str') === 'str' && !isBlank(value) ? value : undefined;
}
