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

/** The command line that runs a class of the Java side, from a module that was built into `output`. */
export function javaCommand(mainClass, output = target) {
  const classpath = [`${output}classes`, readFileSync(`${output}classpath.txt`, 'utf8')].join(delimiter);
  return [
    'java',
    '-Dchronicle.analytics.disable=true',
    // Names of weekly files depend on the locale.
    ...['-Duser.language=en', '-Duser.country=US'],
    ...OPENED_PACKAGES.map((name) => `--add-opens=${name}=ALL-UNNAMED`),
    ...['-cp', classpath, `chroniclewirets.interop.${mainClass}`],
  ];
}

/** Starts Java Chronicle. `ask` sends it a command from Judge.java. */
export function startJudge() {
  const [command, ...args] = javaCommand('Judge');
  const java = spawn(command, args);
  let log = '';
  java.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const replies = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  return {
    async ask(...words) {
      java.stdin.write(`${words.map(encode).join(' ')}\n`);
      const { value, done } = await replies.next();
      if (done) throw new Error(`Java ended early:\n${log}`);
      const [status, text] = value.split(' ');
      if (status !== 'ok') throw new Error(`Java failed at ${words[0]}: ${decode(text)}`);
      return decode(text);
    },
    async stop() {
      if (java.exitCode !== null || java.signalCode !== null) return;
      java.kill('SIGKILL');
      await once(java, 'exit');
    },
  };
}

/** Runs Java Chronicle for the length of a suite, and returns its `ask`. */
export function useJava() {
  let judge;
  before(() => {
    judge = startJudge();
  });
  after(() => judge.stop());
  return (...words) => judge.ask(...words);
}
