import path from 'node:path';
import type { Command, Option } from 'commander';
import { messageOf } from '../../core/messageOf';
import { readDocument } from '../../input/document';
import { InputError, type Place, quoted } from '../../input/inputError';
import { foldKey, isRecord, suggestion } from '../../input/keys';
import { append } from '../peers';
import type { ProxyFlags } from './flags';

const PREFIX = 'RX_ENDORSE_';
/** Kubernetes sets these for a Service that is named after the program. */
const OF_A_SERVICE = /_(PORT|SERVICE)(_|$)/;
const YES = /^(true|yes|on|1)$/i;
const NO = /^(false|no|off|0)$/i;

/** Fills in what the command line leaves out, from the environment and then from the file. */
export async function readFlags(command: Command, environment: NodeJS.ProcessEnv): Promise<ProxyFlags> {
  const variables = command.options.map(
    (option) => PREFIX + option.attributeName().replace(/[A-Z]/g, '_$&').toUpperCase(),
  );
  for (const [name, text = ''] of Object.entries(environment)) {
    if (name.startsWith(PREFIX) && !OF_A_SERVICE.test(name) && text.trim() !== '') {
      const option = optionNamed(command, name.slice(PREFIX.length));
      if (!option) throw new InputError(`the variable ${name} is no setting${suggestion(name, variables)}`);
      // A policy has commas of its own.
      const values = option.parseArg === append ? text.split(text.includes('(') ? /[;\n]/ : /[,;\n]/) : [text];
      fillIn(command, option, values.map((each) => each.trim()).filter(Boolean), name);
    }
  }
  const { config } = command.opts<{ config?: string }>();
  if (config !== undefined) await fillInFrom(config, command);
  return command.opts<ProxyFlags>();
}

async function fillInFrom(file: string, command: Command): Promise<void> {
  const { value: settings, placeOf } = await readDocument(file);
  if (settings !== null && !isRecord(settings))
    throw new InputError('expected settings, such as "listen: 127.0.0.1:7050"', { file });
  const keys = command.options.map((option) => option.attributeName()).filter((key) => key !== 'config');
  for (const [key, value] of Object.entries(settings ?? {})) {
    const [option, place] = [optionNamed(command, key), placeOf([key])];
    if (!option || option.name() === 'config')
      throw new InputError(`${quoted(key)} is no setting${suggestion(key, keys)}`, place);
    const isPairs = isRecord(value) && option.flags.includes('=');
    const values = isPairs
      ? Object.entries(value).map(([name, each]) => `${name}=${textOf(each, key, place)}`)
      : [value ?? []].flat().map((each) => textOf(each, key, place));
    const isPath = /<(file|folder)>/.test(option.flags);
    fillIn(command, option, isPath ? values.map((each) => path.resolve(path.dirname(file), each)) : values, key, place);
  }
}

function optionNamed(command: Command, name: string): Option | undefined {
  return command.options.find((option) => foldKey(option.attributeName()) === foldKey(name));
}

function textOf(value: unknown, key: string, place: Place): string {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return String(value).trim();
  throw new InputError(`${key} takes plain values, as its flag does`, place);
}

function fillIn(command: Command, option: Option, texts: readonly string[], name: string, place?: Place): void {
  const key = option.attributeName();
  if (texts.length === 0 || (command.getOptionValueSource(key) ?? 'default') !== 'default') return;
  if (texts.length > 1 && option.parseArg !== append) throw new InputError(`${name} takes one value`, place);
  const parse = (earlier: unknown, text: string): unknown => {
    if (option.negate && !YES.test(text) && !NO.test(text)) throw new Error('Expected true or false.');
    return option.negate
      ? YES.test(text)
      : (option.parseArg?.(option.argChoices ? text.toLowerCase() : text, earlier) ?? text);
  };
  try {
    command.setOptionValueWithSource(key, texts.reduce(parse, undefined), place ? 'config' : 'env');
  } catch (error) {
    throw new InputError(`${name} cannot be ${quoted(texts.join())}. ${messageOf(error)}`, place);
  }
}
