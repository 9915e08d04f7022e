/** Sites on the equator: 0 - 1 - 2, and 4, which is reached only through 3, which has no coordinates. */
const nodes = [
  [0, 'São Tomé', 0],
  [1, 'A &amp; &quot;B&quot; [', 1],
  [2, 'Twin', 3],
  [3, 'Nowhere'],
  [4, 'Twin', 9],
];
const edges = ['01', '10', '12', '22', '23', '34'];

export const gml = `# made up
graph [
${nodes.map(([id, label, east]) => `  node [ id ${id} label "${label}" ${east === undefined ? '' : `Longitude ${east} Latitude 0`} ]`).join('\n')}
${edges.map(([source, target]) => `  edge [ source ${source} target ${target} ]`).join('\n')}
]`;

const place = (east) => (east === undefined ? '' : `<data key="d1">${east}</data><data key="d2">0</data>`);
export const graphMl = `<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
${['label', 'Longitude', 'Latitude'].map((name, at) => `<key attr.name="${name}" for="node" id="d${at}"/>`).join('\n')}
<graph>
${nodes.map(([id, label, east]) => `<node id="${id}"><data key="d0">${label}</data>${place(east)}</node>`).join('\n')}
${edges.map(([source, target]) => `<edge source="${source}" target="${target}"/>`).join('\n')}
</graph>
</graphml>`;
