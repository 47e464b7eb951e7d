package chroniclewirets.interop;

import java.util.ArrayList;
import java.util.List;
import net.openhft.chronicle.bytes.MethodReader;
import net.openhft.chronicle.wire.Wire;

final class WireCommands {
    static String writeOrder(String wireType, String row) {
        Wire wire = Wiring.empty(wireType);
        wire.getValueOut().object(Order.fromRow(row));
        return Wiring.hexOf(wire);
    }

    static String readOrder(String wireType, String hex) {
        return Wiring.holding(wireType, hex).getValueIn().object(Order.class).toRow();
    }

    /** Java's RAW has no `object`: it would write the order's `toString`. */
    static String recodeRawOrder(String hex) {
        Order order = new Order();
        Wiring.holding("RAW", hex).getValueIn().marshallable(order);
        Wire wire = Wiring.empty("RAW");
        wire.getValueOut().marshallable(order);
        return Wiring.hexOf(wire) + " " + order.toRow();
    }

    static String recodePortfolio(String from, String hex, String to) {
        Wire wire = Wiring.empty(to);
        wire.getValueOut().object(Wiring.holding(from, hex).getValueIn().object(Portfolio.class));
        return Wiring.hexOf(wire);
    }

    static String writeCalls(String wireType, String row) {
        Wire wire = Wiring.empty(wireType);
        Trading trading = wire.methodWriter(Trading.class);
        trading.order(Order.fromRow(row));
        trading.cancel("EURUSD", 1);
        trading.heartbeat();
        trading.say("hello");
        trading.to("LMAX").fill(Order.fromRow(row));
        return Wiring.hexOf(wire);
    }

    static String readCalls(String wireType, String hex) {
        Recorder recorder = new Recorder();
        MethodReader reader = Wiring.holding(wireType, hex).methodReader(recorder);
        while (reader.readOne()) {}
        return String.join("\n", recorder.calls);
    }

    public static final class Recorder implements Trading {
        final List<String> calls = new ArrayList<>();

        @Override
        public void order(Order order) {
            calls.add("order " + order.toRow());
        }

        @Override
        public void cancel(String symbol, long id) {
            calls.add("cancel " + symbol + " " + id);
        }

        @Override
        public void heartbeat() {
            calls.add("heartbeat");
        }

        @Override
        public void say(String text) {
            calls.add("say " + text);
        }

        @Override
        public Venue to(String venue) {
            return order -> calls.add("fill " + venue + " " + order.toRow());
        }
    }
}
