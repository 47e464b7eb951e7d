// Starts and stops nats-server, with every port on loopback.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const HOST = '127.0.0.1';
/** Below those that the system gives to clients, so that a killed server's ports are still free for it. */
const PORTS = [20_000, 30_000];

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

function findProgram() {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const program = process.env.NATS_SERVER ?? folders.map((it) => join(it, 'nats-server')).find((it) => existsSync(it));
  if (program === undefined) throw new Error('install nats-server, or set NATS_SERVER to its path');
  return program;
}

/** A port that stays taken until `release` is called. */
async function reservePort() {
  for (;;) {
    const port = randomInt(...PORTS);
    const holder = createServer().listen(port, HOST);
    try {
      await once(holder, 'listening');
      return { port, release: () => new Promise((resolve) => holder.close(resolve)) };
    } catch (error) {
      if (error.code !== 'EADDRINUSE') throw error;
    }
  }
}

/** Starts a process that does not outlive this one. */
export function startProcess(program, args, options = {}) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  running.add(child);
  const process = { child, stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (process[name] += chunk));
  process.ended = once(child, 'close').then(([status]) => {
    running.delete(child);
    return { status, stdout: process.stdout, stderr: process.stderr };
  });
  process.kill = (signal = 'SIGKILL') => {
    child.kill(signal);
    return process.ended;
  };
  return process;
}

class Server {
  constructor(name, reserved, config, jetStreamConfig = '') {
    this.name = name;
    this.reserved = reserved;
    this.port = reserved[0].port;
    this.url = `nats://${HOST}:${this.port}`;
    this.folder = mkdtempSync(join(tmpdir(), 'cwire-nats-'));
    const store = `store_dir: "${this.folder}"\n${jetStreamConfig}`;
    const common = `server_name: ${name}\nlisten: "${HOST}:${this.port}"\njetstream {\n${store}\n}`;
    writeFileSync(join(this.folder, 'server.conf'), `${common}\n${config}\n`);
  }

  async start() {
    for (const { release } of this.reserved.splice(0)) await release();
    const process = startProcess(findProgram(), ['-c', join(this.folder, 'server.conf')]);
    this.process = process;
    await new Promise((resolve, reject) => {
      process.child.stderr.on('data', () => process.stderr.includes('Server is ready') && resolve());
      process.ended.then(() => reject(new Error(`nats-server has ended:\n${process.stderr}`)), reject);
    });
    return this;
  }

  kill() {
    return this.process.kill();
  }

  async remove() {
    await this.kill();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export async function startServer(config = '', jetStreamConfig = '') {
  return new Server('single', [await reservePort()], config, jetStreamConfig).start();
}

export async function startCluster(size) {
  const ports = [];
  while (ports.length < size) ports.push([await reservePort(), await reservePort()]);
  const routes = ports.map(([, { port }]) => `"nats://${HOST}:${port}"`);
  const configOf = ([, { port }]) => `cluster { name: test, listen: "${HOST}:${port}", routes: [${routes}] }`;
  return Promise.all(ports.map((own, i) => new Server(`node${i}`, own, configOf(own)).start()));
}
