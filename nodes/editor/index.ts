// The entry of the script in the editor's page. The palette lists the nodes in this order.
import { loadCatalog } from './catalog';
import { endorse } from './dialogs/endorse';
import { events } from './dialogs/events';
import { fault } from './dialogs/fault';
import { load } from './dialogs/load';
import { network } from './dialogs/network';
import { pending } from './dialogs/pending';
import { probe } from './dialogs/probe';
import { quorum } from './dialogs/quorum';
import { replicate } from './dialogs/replicate';
import { select } from './dialogs/select';
import { simulate } from './dialogs/simulate';
import { stats } from './dialogs/stats';
import { transaction } from './dialogs/transaction';
import { registerNode } from './form/registerNode';
import { addSidebar, removeSidebar } from './sidebar/sidebar';

registerNode({ ...network, onpaletteadd: addSidebar, onpaletteremove: removeSidebar });
registerNode(endorse);
registerNode(transaction);
registerNode(events);
registerNode(pending);
registerNode(select);
registerNode(probe);
registerNode(replicate);
registerNode(quorum);
registerNode(load);
registerNode(fault);
registerNode(simulate);
registerNode(stats);

void loadCatalog();
