// The script of the page in bundle.suite.js.
import { Bytes, convert, WireType } from 'chronicle-wire-ts';
import { sampleOrders } from '../../examples/sample-orders.js';
import { Order } from '../../examples/trading.js';

function isEvalForbidden() {
  try {
    return new Function('return false')();
  } catch (error) {
    return error instanceof EvalError;
  }
}

const [order] = sampleOrders(1);
order.account = 'Zürich 📈 '.repeat(9);
const results = { isEvalForbidden: isEvalForbidden(), wires: {} };
for (const type of ['BINARY', 'RAW', 'TEXT', 'YAML', 'JSON']) {
  const wire = WireType[type].apply(Bytes.elastic());
  const data = [...wire.valueOut.marshallable(order).bytes.toUint8Array()];
  results.wires[type] = { data, text: wire.valueIn.object(Order).toString() };
}
results.json = Bytes.wrap(convert('a: [1.0, &x b, *x]', { from: 'yaml', to: 'jsonl' })).toString();
document.body.textContent = JSON.stringify(results);
