import type { LiveNetwork } from '../../contract/routes';
import { fetchNetworks } from '../adminApi';
import { html, note } from '../elements';
import { messageOf } from '../../messageOf';
import { RED } from '../red';
import { networkPanel } from './networkPanel';

const TAB_ID = 'rx-endorse';
const REFRESH_MS = 1000;
const LOOK_MS = 200;

let timer: number | undefined;

/** Adds the tab that shows the deployed networks. It asks the runtime only while it can be seen. */
export function addSidebar(): void {
  const content = html('div', { class: 'rx-endorse-sidebar' });
  let due = 0;
  let shown: string | undefined;

  /** Redrawing would drop the user's selection, as of an error that they are copying. */
  function show(data: unknown, draw: () => HTMLElement[]): void {
    const json = JSON.stringify(data);
    if (json !== shown) content.replaceChildren(...draw());
    shown = json;
  }

  async function refresh(): Promise<void> {
    due = Infinity;
    try {
      const networks = openTabFirst(await fetchNetworks());
      show(networks, () =>
        networks.length > 0
          ? networks.map(networkPanel)
          : [note('plain', 'Deploy a flow with a network to watch its peers here.')],
      );
    } catch (error) {
      show(messageOf(error), () => [note('bad', messageOf(error))]);
    }
    due = performance.now() + REFRESH_MS - LOOK_MS;
  }

  RED.sidebar.addTab({
    id: TAB_ID,
    name: 'Endorsement',
    label: 'endorsement',
    iconClass: 'fa fa-line-chart',
    content,
    enableOnEdit: true,
  });
  timer = window.setInterval(() => {
    if (performance.now() >= due && !document.hidden && content.offsetWidth > 0) void refresh();
  }, LOOK_MS);
}

function openTabFirst(networks: readonly LiveNetwork[]): LiveNetwork[] {
  const used = new Set(RED.nodes.filterNodes({ z: RED.workspaces.active() }).map(({ network }) => network));
  return networks.toSorted((a, b) => Number(used.has(b.id)) - Number(used.has(a.id)));
}

export function removeSidebar(): void {
  window.clearInterval(timer);
  RED.sidebar.removeTab(TAB_ID);
}
