// jQuery makes these requests, because the editor has it add the admin root and the user's token.
import type { Catalog, ConnectionAnswer, ConnectionQuestion, LiveNetwork, Routes } from '../contract/routes';
import type { SimulateSettings } from '../contract/settings';
import { RED } from './red';

async function request<Route extends keyof Routes>(route: Route, body?: object): Promise<Routes[Route]['answer']> {
  const [method, url] = route.split(' ');
  const content = body && { contentType: 'application/json', data: JSON.stringify(body) };
  try {
    return (await $.ajax({ method, url, dataType: 'json', cache: false, ...content })) as Routes[Route]['answer'];
  } catch (failure) {
    throw new Error(explain(failure as JQuery.jqXHR), { cause: failure });
  }
}

function explain(response: JQuery.jqXHR): string {
  if (response.status === 0) return 'Node-RED does not answer.';
  if (response.status === 401) return 'You do not have permission for this.';
  const body = response.responseJSON as { error?: string } | undefined;
  return body?.error ?? `Node-RED answered with status ${response.status}.`;
}

export function fetchCatalog(): Promise<Catalog> {
  return request('GET rx-endorse/catalog');
}

export async function fetchNetworks(): Promise<readonly LiveNetwork[]> {
  return (await request('GET rx-endorse/networks')).networks;
}

export function testConnection(question: ConnectionQuestion): Promise<ConnectionAnswer> {
  return request('POST rx-endorse/test-connection', question);
}

export async function problemInScenario(settings: SimulateSettings): Promise<string | undefined> {
  return (await request('POST rx-endorse/check-scenario', settings)).error;
}

/** Whether this user may have the runtime try settings out. */
export function mayTry(): boolean {
  return RED.user.hasPermission('rx-endorse.write');
}
