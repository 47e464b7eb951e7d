package chroniclewirets.interop;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.bytes.HexDumpBytes;
import net.openhft.chronicle.wire.CSVWire;
import net.openhft.chronicle.wire.DocumentContext;
import net.openhft.chronicle.wire.VanillaMessageHistory;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireType;
import net.openhft.chronicle.wire.Wires;

final class FormatCommands {
    /** Reads a field with no schema, and writes it again. */
    static String recodeAny(String from, String hex, String to) {
        Wire wire = Wiring.empty(to);
        wire.write("v").object(Wiring.holding(from, hex).read("v").object());
        return Wiring.hexOf(wire);
    }

    static String dumpBytes(String hex) {
        return Wires.fromSizePrefixedBlobs(Wiring.holding("BINARY", hex));
    }

    static String toHexString(String hex) {
        return Wiring.holding("BINARY", hex).bytes().toHexString(Integer.MAX_VALUE);
    }

    static String fromHexDump(String text) {
        return HexFormat.of().formatHex(HexDumpBytes.fromText(text).toByteArray());
    }

    static String orderAsString(String wireType, String row) {
        return WireType.valueOf(wireType).asString(Order.fromRow(row));
    }

    static String orderFromString(String wireType, String text) {
        return WireType.valueOf(wireType).<Order>fromString(text).toRow();
    }

    static String writeHistory() {
        VanillaMessageHistory history = new VanillaMessageHistory() {
            @Override
            protected long nanoTime() {
                return 99;
            }
        };
        history.useBytesMarshallable(true);
        history.addSource(1, 0x4d4500000007L);
        history.addSource(2, -5);
        history.addTiming(1676439109857123459L);
        Wire wire = Wiring.empty("BINARY");
        try (DocumentContext document = wire.writingDocument()) {
            history.doWriteHistory(document);
            wire.writeEventName("say").text("hello");
        }
        return Wiring.hexOf(wire);
    }

    /** Each row is a text, a double and a long. */
    static String readCsv(String csv) {
        CSVWire wire = new CSVWire(Bytes.allocateElasticOnHeap().appendUtf8(csv));
        List<String> rows = new ArrayList<>();
        while (wire.getValueIn().hasNext()) {
            wire.getValueIn().marshallable(row -> rows.add(row.read("a").text() + "|" + row.read("b").float64() + "|" + row.read("c").int64()));
        }
        return String.join("\n", rows);
    }
}
