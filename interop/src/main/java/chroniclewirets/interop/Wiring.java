package chroniclewirets.interop;

import java.util.HexFormat;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireType;

/** Bytes travel to and from the tests as hex. */
final class Wiring {
    static Wire empty(String wireType) {
        return WireType.valueOf(wireType).apply(Bytes.allocateElasticOnHeap());
    }

    static Wire holding(String wireType, String hex) {
        return WireType.valueOf(wireType).apply(Bytes.wrapForRead(HexFormat.of().parseHex(hex)));
    }

    static String hexOf(Wire wire) {
        return HexFormat.of().formatHex(wire.bytes().toByteArray());
    }
}
