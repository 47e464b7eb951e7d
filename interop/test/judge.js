import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const target = fileURLToPath(new URL('../target/', import.meta.url));
const OPENED_PACKAGES = [
  ...[
    'java.lang',
    'java.lang.reflect',
    'java.io',
    'java.util',
    'sun.nio.ch',
    'jdk.internal.misc',
    'jdk.internal.ref',
  ].map((name) => `java.base/${name}`),
  ...['', '.file', '.api'].map((name) => `jdk.compiler/com.sun.tools.javac${name}`),
];

const encode = (word) => Buffer.from(String(word), 'utf16le').swap16().toString('base64');
const decode = (word) => Buffer.from(word, 'base64').swap16().toString('utf16le');

/** Runs Java Chronicle for the length of a suite. The result sends it a command from Judge.java. */
export function useJava() {
  let java;
  let replies;
  let log = '';

  before(() => {
    const classpath = [`${target}classes`, readFileSync(`${target}classpath.txt`, 'utf8')].join(delimiter);
    java = spawn('java', [
      '-Dchronicle.analytics.disable=true',
      ...OPENED_PACKAGES.map((name) => `--add-opens=${name}=ALL-UNNAMED`),
      ...['-cp', classpath, 'chroniclewirets.interop.Judge'],
    ]);
    java.stderr.on('data', (chunk) => {
      log += chunk;
    });
    replies = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  });

  after(async () => {
    if (java.exitCode !== null || java.signalCode !== null) return;
    java.kill();
    await once(java, 'exit');
  });

  return async (...words) => {
    java.stdin.write(`${words.map(encode).join(' ')}\n`);
    const { value, done } = await replies.next();
    if (done) throw new Error(`Java ended early:\n${log}`);
    const [status, text] = value.split(' ');
    if (status !== 'ok') throw new Error(`Java failed at ${words[0]}: ${decode(text)}`);
    return decode(text);
  };
}
