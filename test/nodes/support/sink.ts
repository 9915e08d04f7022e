/** A node that tells Node-RED's event bus of each message, for tests to watch. */
export = function register(RED: any): void {
  RED.nodes.registerType('sink', function (this: any, definition: any) {
    RED.nodes.createNode(this, definition);
    this.on('input', (msg: object) => RED.events.emit('sink', this.id, msg));
  });
};
