package chroniclewirets.interop;

import java.util.HexFormat;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.wire.BinaryWire;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireType;

/** Bytes travel to and from the tests as hex. */
final class Wiring {
    static Wire empty(String wireType) {
        return over(wireType, Bytes.allocateElasticOnHeap());
    }

    static Wire holding(String wireType, String hex) {
        return over(wireType, Bytes.wrapForRead(HexFormat.of().parseHex(hex)));
    }

    private static Wire over(String wireType, Bytes<?> bytes) {
        boolean isFixed = wireType.equals("FIXED");
        boolean isNumeric = wireType.equals("NUMERIC");
        if (!isFixed && !isNumeric) return WireType.valueOf(wireType).apply(bytes);
        return new BinaryWire(bytes, isFixed, isNumeric, false, Integer.MAX_VALUE, "binary");
    }

    static String hexOf(Wire wire) {
        return HexFormat.of().formatHex(wire.bytes().toByteArray());
    }
}
