// The `cwire mirror` commands. Their code is loaded only when one is run.
import { type Command, Option } from 'commander';
import { example, number } from '../flags.js';
import type { Streams } from '../io.js';

const SERVER = '--server nats://127.0.0.1:4222';
const CREDENTIALS = '\nA user and password, or a token, come from NATS_USER and NATS_PASSWORD, NATS_TOKEN, or the URL.';

export function addMirrorCommands(program: Command, streams: Streams): void {
  const mirror = program
    .command('mirror')
    .description('copy a queue or a map to other machines through NATS JetStream')
    .addHelpText('after', example(`mirror send orders --stream orders ${SERVER}`));
  const command = (name: string, description: string, sample: string): Command =>
    withLinkFlags(mirror.command(name).description(description))
      .addHelpText('after', CREDENTIALS)
      .addHelpText('after', example(`mirror ${name} ${sample} ${SERVER}`));
  const commands = (): Promise<typeof import('./commands.js')> => import('./commands.js');

  command('send', 'publish a queue to a stream, or a map to a bucket, until Ctrl-C', 'orders --stream orders')
    .argument('<store>', "a queue's folder or a map's file")
    .option('--replicas <count>', 'on how many servers a new stream or bucket is kept (default: 1)', number)
    .addOption(forQueues('--max-age-ms <millis>', 'how long a new stream keeps a message').argParser(number))
    .addOption(forQueues('--max-bytes <count>', 'how much a new stream keeps').argParser(number))
    .addOption(
      forMaps('--resync-interval-ms <millis>', 'the pause between walks over a map (default: 1000)').argParser(number),
    )
    .addOption(forMaps('--max-key-bytes <count>', "how long a map's key may be (default: 2800)").argParser(number))
    .option('--take-over', "take the place of the bucket's map, or of the queue that this one is a copy of")
    .action(async (path, flags) => (await commands()).sendCommand(path, flags, streams));

  command('receive', 'copy a stream to a queue, or a bucket to a map, until Ctrl-C', 'prices.cm3 --bucket prices')
    .argument('<store>', "a queue's folder or a map's file, which is created if need be")
    .addOption(forQueues('--roll-cycle <name>', 'how often a new queue starts a new file (default: FAST_DAILY)'))
    .addOption(forQueues('--sync <mode>', 'when a queue is forced to the disk').choices(['none', 'periodic', 'each']))
    .action(async (path, flags) => (await commands()).receiveCommand(path, flags, streams));
}

function forQueues(flags: string, description: string): Option {
  return new Option(flags, description).conflicts('bucket');
}

function forMaps(flags: string, description: string): Option {
  return new Option(flags, description).conflicts('stream');
}

function withLinkFlags(command: Command): Command {
  return command
    .addOption(forQueues('--stream <name>', "a queue's stream"))
    .option('--bucket <name>', "a map's key-value bucket")
    .addOption(new Option('--server <urls>', 'nats:// or tls:// URLs, parted by commas').env('NATS_URL'))
    .addOption(new Option('--creds <file>', "a file with a user's JWT and seed").env('NATS_CREDS'))
    .addOption(new Option('--nkey <file>', "a file with a user's seed").env('NATS_NKEY'))
    .addOption(new Option('--tls-ca <file>', "the authority that signed the server's certificate").env('NATS_CA'))
    .addOption(new Option('--tls-cert <file>', "the client's certificate").env('NATS_CERT'))
    .addOption(new Option('--tls-key <file>', "that certificate's key").env('NATS_KEY'))
    .option('--domain <name>', "the JetStream domain, where it is not the server's own")
    .option('--once', 'stop once it has caught up')
    .addOption(forQueues('--allow-gaps', 'warn and go on where messages were dropped before they were copied'))
    .option('--timeout-ms <millis>', 'how long the server may be silent before a new try (default: 5000)', number)
    .option('--max-outage-ms <millis>', 'how long to go on trying (default: for ever, or 30000 with --once)', number);
}
