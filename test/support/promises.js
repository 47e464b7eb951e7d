import { expect } from 'chai';
import { WireError } from 'chronicle-wire-ts';

/** Asserts that the promise rejects with a WireError of this code, and returns it. */
export async function expectFailure(promise, code, message = /./) {
  const error = await promise.then(
    () => expect.fail(`no ${code}`),
    (thrown) => thrown,
  );
  expect(error).to.be.instanceOf(WireError);
  expect(error.code, error.message).to.equal(code);
  expect(error.message).to.match(message);
  return error;
}
