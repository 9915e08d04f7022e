/** Node-RED settings for an editor that only this machine can reach, and that calls no other. */
export = {
  uiHost: '127.0.0.1',
  flowFile: 'flows.json',
  flowFilePretty: true,
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: {
    tours: false,
    palette: {
      catalogues: [],
      categories: ['subflows', 'endorsement', 'common', 'function', 'network', 'sequence', 'parser', 'storage'],
    },
  },
};
