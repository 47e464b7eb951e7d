import '../marshal/install.js';

export type { Channel } from './channel/channel.js';
export { echo } from './channel/echo.js';
export type { ChannelHandler, ChannelRequest, Gateway, GatewayOptions } from './channel/gateway.js';
export type { ContextOptions, TlsOptions } from './channel/options.js';
export { type ChannelOptions, ChronicleContext } from './context.js';
export type { DocumentReceiver, ReceiveOptions } from './frames/receiver.js';
export type { DocumentSender } from './frames/sender.js';
export type { Publisher } from './queue/publisher.js';
export type { SubscribeOptions, Subscription } from './queue/subscription.js';
export { type ReadStreamOptions, readStream, type StreamReader } from './streams/stream-reader.js';
export { type StreamWriter, type WriteStreamOptions, writeStream } from './streams/stream-writer.js';
