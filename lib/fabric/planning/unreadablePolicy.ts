/** A policy that Fabric can evaluate and we cannot, such as one that tells an organisation's peers apart. */
export class UnreadablePolicy extends Error {}
