import '../../marshal/install.js';

export type { LinkOptions } from './client/link-options.js';
export { type MirrorMapOptions, mirrorMap } from './map/mirror-map.js';
export { type ReceiveMapOptions, receiveMap } from './map/receive-map.js';
export { type ConsumeMethodsOptions, consumeMethods, type FailedCall } from './queue/consume-methods.js';
export { type MirrorQueueOptions, mirrorQueue } from './queue/mirror-queue.js';
export { type ReceiveQueueOptions, receiveQueue } from './queue/receive-queue.js';
