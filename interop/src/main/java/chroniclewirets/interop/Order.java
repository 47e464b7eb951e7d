package chroniclewirets.interop;

import net.openhft.chronicle.wire.SelfDescribingMarshallable;
import net.openhft.chronicle.wire.converter.NanoTime;

public class Order extends SelfDescribingMarshallable {
    long id;
    String symbol;
    Side side;
    double price;
    int qty;
    boolean active;
    @NanoTime long time;
    String account;

    /** The tests' form of an order, which owes nothing to any wire. */
    static Order fromRow(String row) {
        String[] cells = row.split("\t", -1);
        Order order = new Order();
        order.id = Long.parseLong(cells[0]);
        order.symbol = cells[1];
        order.side = Side.valueOf(cells[2]);
        order.price = Double.parseDouble(cells[3]);
        order.qty = Integer.parseInt(cells[4]);
        order.active = Boolean.parseBoolean(cells[5]);
        order.time = Long.parseLong(cells[6]);
        order.account = cells[7];
        return order;
    }

    String toRow() {
        return id + "\t" + symbol + "\t" + side + "\t" + price + "\t" + qty + "\t" + active + "\t" + time + "\t" + account;
    }
}
