// The NATS packages are optional, so nothing else imports more than their types.
import { WireError } from '../../../bytes/wire-error.js';

export interface Peers {
  readonly core: typeof import('@nats-io/transport-node');
  readonly jetstream: typeof import('@nats-io/jetstream');
  readonly kv: typeof import('@nats-io/kv');
}

export async function loadPeers(): Promise<Peers> {
  try {
    return {
      core: await import('@nats-io/transport-node'),
      jetstream: await import('@nats-io/jetstream'),
      kv: await import('@nats-io/kv'),
    };
  } catch (cause) {
    if (!/MODULE_NOT_FOUND$/.test((cause as NodeJS.ErrnoException).code ?? '')) throw cause;
    const command = 'npm install @nats-io/transport-node@3 @nats-io/jetstream@3 @nats-io/kv@3';
    throw new WireError('UNSUPPORTED', `mirroring needs the NATS client; run ${command}`, {}, { cause });
  }
}
