package chroniclewirets.interop;

import net.openhft.chronicle.wire.BytesInBinaryMarshallable;

public class PackedQuote extends BytesInBinaryMarshallable {
    boolean firm;
    int size;
    double bid;
    short venue;
    long time;
    byte level;
    float spread;
}
