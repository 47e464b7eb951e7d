package chroniclewirets.interop;

import net.openhft.chronicle.bytes.BytesUtil;
import net.openhft.chronicle.bytes.internal.BytesFieldInfo;
import net.openhft.chronicle.wire.SelfDescribingTriviallyCopyable;

/** The fields are out of size order on purpose: the JVM moves them. */
public class CopiedQuote extends SelfDescribingTriviallyCopyable {
    private static final int DESCRIPTION = BytesFieldInfo.lookup(CopiedQuote.class).description();
    private static final int[] RANGE = BytesUtil.triviallyCopyableRange(CopiedQuote.class);

    boolean firm;
    int size;
    double bid;
    short venue;
    long time;
    byte level;
    float spread;

    @Override
    protected int $description() {
        return DESCRIPTION;
    }

    @Override
    protected int $start() {
        return RANGE[0];
    }

    @Override
    protected int $length() {
        return RANGE[1] - RANGE[0];
    }

    @Override
    public boolean usesSelfDescribingMessage() {
        return false;
    }
}
