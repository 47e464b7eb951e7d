import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readlinkSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { expect } from 'chai';
import { soakQueue } from '../../scripts/soak/queue.js';
import { cwire, ROOT, skipUnless, useTemporaryFolder } from '../support/files.js';
import { appendTexts, lockAs, numbered, queueScript, readTexts, START, withQueue } from '../support/queues.js';
import { expectWireError } from '../support/wires.js';

const AN_HOUR = 3_600_000;
const OWN_NAMESPACE = ['-rpf', '--mount-proc', '--kill-child'];

describe("the queue's write lock", () => {
  const temporary = useTemporaryFolder();
  const append = (text, options) =>
    withQueue(temporary(), { clock: () => START, ...options }, (queue) => queue.createAppender().writeText(text));
  const deadPid = () => spawnSync('true').pid;
  const needsNamespaces = (test) =>
    skipUnless(test, spawnSync('unshare', [...OWN_NAMESPACE, 'true']).status === 0, 'no PID namespace can be made');
  const needsFirstNamespace = (test) =>
    skipUnless(test, readlinkSync('/proc/self/ns/pid') === 'pid:[4026531836]', 'this is a container');

  /** Runs a check while a process lives that has printed a line, and then kills it. */
  async function whileRunning(command, args, check) {
    const child = spawn(command, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'inherit'] });
    try {
      await check(String((await once(child.stdout, 'data'))[0]).trim(), child);
    } finally {
      child.kill('SIGKILL');
      await once(child, 'close');
    }
  }
  const holding = (body) => queueScript(`${body}; console.log(process.pid); setInterval(() => {}, 1000);`, temporary());

  it('is taken from a dead Java writer with no wait for the timeout', function () {
    needsFirstNamespace(this);
    append('a');
    lockAs(temporary(), deadPid());
    append('b', { lockTimeoutMs: AN_HOUR });
    expect(readTexts(temporary())).to.deep.equal(['a', 'b']);
  });

  it('is taken from a Java writer that is a zombie, or whose id is now our own', async () => {
    append('a');
    await whileRunning('sh', ['-c', 'sleep 0.1 & echo $!; exec sleep 60'], async (zombie) => {
      while (!readFileSync(`/proc/${zombie}/stat`, 'utf8').includes(') Z ')) await setTimeout(10);
      for (const pid of [zombie, process.pid]) {
        lockAs(temporary(), pid);
        append('b', { lockTimeoutMs: 0, sharedPidNamespace: true });
      }
    });
    expect(readTexts(temporary())).to.deep.equal(['a', 'b', 'b']);
  });

  it('is never taken from a live Java writer, but cwire unlock frees it', () => {
    append('a');
    lockAs(temporary(), process.ppid);
    const { message } = expectWireError(() => append('b', { lockTimeoutMs: 300 }), { code: 'LOCKED' });
    expect(message).to.contain(`process ${process.ppid}`).and.to.contain('cwire unlock');
    expect(cwire(['unlock', temporary()])).to.include({
      status: 0,
      stderr: `freed the write lock of process ${process.ppid}\n`,
    });
    append('c', { lockTimeoutMs: 0 });
    expect(readTexts(temporary())).to.deep.equal(['a', 'c']);
  });

  it('Queue 629, 1179: stays with a writer that is only paused, and is free once it is killed', async () => {
    const args = holding('ChronicleQueue.open(path).context.metadata.writeLock.acquire()');
    await whileRunning(process.execPath, args, (_, child) => {
      child.kill('SIGSTOP');
      expectWireError(() => append('a', { lockTimeoutMs: 300 }), { code: 'LOCKED' });
      expect(cwire(['unlock', temporary()]).status).to.equal(1);
    });
    append('b', { lockTimeoutMs: 0 });
    expect(readTexts(temporary())).to.deep.equal(['b']);
  });

  it('is taken as soon as a worker that holds it ends, though its process id lives on', async () => {
    const worker = inWorker('queue.context.metadata.writeLock.acquire(); setInterval(() => {}, 1000);');
    try {
      await once(worker, 'message');
      expectWireError(() => append('a', { lockTimeoutMs: 300 }), { code: 'LOCKED' });
    } finally {
      await worker.terminate();
    }
    append('b', { lockTimeoutMs: 0 });
    expect(readTexts(temporary())).to.deep.equal(['b']);
  });

  it('lets worker threads append at once', async () => {
    const write = (name) =>
      `const appender = queue.createAppender(); for (let n = 0; n < 20000; n++) appender.writeText('${name}' + n);`;
    await Promise.all(['a', 'b'].map((name) => once(inWorker(write(name)), 'exit')));
    const texts = readTexts(temporary());
    for (const name of ['a', 'b']) {
      expect(texts.filter((it) => it[0] === name).join()).to.equal(
        numbered(20_000)
          .map((n) => name + n)
          .join(),
      );
    }
  });

  it('stays with a Node or Java writer that lives in another PID namespace', async function () {
    needsNamespaces(this);
    needsFirstNamespace(this);
    append('a');
    // A high id, which is in use only in there.
    const pid = deadPid();
    const inside = ['sh', '-c', `echo ${pid - 1} > /proc/sys/kernel/ns_last_pid; "$@"; true`, 'sh', process.execPath];
    const args = holding('ChronicleQueue.open(path).context.metadata.writeLock.acquire()');
    await whileRunning('unshare', [...OWN_NAMESPACE, ...inside, ...args], (innerPid) => {
      expect(Number(innerPid)).to.equal(pid);
      expectWireError(() => append('b', { lockTimeoutMs: 200 }), { code: 'LOCKED' });
      lockAs(temporary(), pid);
      expectWireError(() => append('b', { lockTimeoutMs: 200 }), { code: 'LOCKED' });
    });
    append('c', { lockTimeoutMs: AN_HOUR });
    expect(readTexts(temporary())).to.deep.equal(['a', 'c']);
  });

  it('in a container, is taken from a Java writer that looks dead only with sharedPidNamespace', function () {
    needsNamespaces(this);
    appendTexts(temporary(), { 0: ['a'] });
    lockAs(temporary(), 30_000);
    const body = `
      for (const sharedPidNamespace of [false, true]) {
        const appender = ChronicleQueue.open(path, { lockTimeoutMs: 200, sharedPidNamespace }).createAppender();
        console.log(codeOf(() => appender.writeText('b')));
      }`;
    const args = [...OWN_NAMESPACE, process.execPath, ...queueScript(body, temporary())];
    expect(String(spawnSync('unshare', args, { cwd: ROOT }).stdout)).to.equal('LOCKED\ndone\n');
  });

  it('says so when another process has taken it from us', () => {
    withQueue(temporary(), {}, ({ context: { metadata } }) => {
      metadata.writeLock.acquire();
      lockAs(temporary(), process.ppid);
      expectWireError(() => metadata.writeLock.release(), { code: 'LOCKED' });
    });
  });

  it('loses no append and shows no fragment when writers are killed at random moments', async () => {
    const { messages } = await soakQueue({ folder: temporary(), kills: 24, seed: Number(process.env.SEED ?? 1) });
    expect(messages).to.be.above(0);
  });

  function inWorker(body) {
    const script = `
      const { parentPort, workerData } = require('node:worker_threads');
      import(workerData.store).then(({ ChronicleQueue }) => {
        const queue = ChronicleQueue.open(workerData.path);
        ${body}
        parentPort.postMessage('done');
      });`;
    const workerData = { path: temporary(), store: import.meta.resolve('chronicle-wire-ts/store') };
    return new Worker(script, { eval: true, workerData });
  }
});
