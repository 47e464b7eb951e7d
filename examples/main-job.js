// Runs the example of each of the three uses.
console.log('1. Converting a config\n');
await import('./convert-config.js');

console.log('2. Writing messages to a queue\n');
await import('./write-queue.js');

console.log('\n3. Replaying a log of method calls\n');
await import('./replay-log.js');
