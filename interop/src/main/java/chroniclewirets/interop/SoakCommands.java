package chroniclewirets.interop;

import java.io.IOException;
import java.io.PrintStream;
import java.io.RandomAccessFile;
import java.nio.ByteOrder;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.queue.rollcycles.TestRollCycles;
import net.openhft.chronicle.wire.DocumentContext;
import net.openhft.chronicle.wire.ValueIn;

/** Java's part in scripts/soak. */
public final class SoakCommands {
    /** Appends until it is killed. The arguments are those of queue-writer.js. */
    public static void main(String[] args) throws IOException {
        PrintStream out = System.out;
        System.setOut(System.err);
        int writer = Integer.parseInt(args[2]);
        MappedByteBuffer ledger = mapLedger(args[1]);
        // The first append of a JVM takes longer than a writer lives.
        appendOne(args[0] + "-warm-up-" + writer, args[2], args[3]);
        ExcerptAppender appender = open(args[0], args[3]).createAppender();
        out.println("ready");
        System.in.read();
        long end = System.currentTimeMillis() + 60_000;
        for (int n = 0; System.currentTimeMillis() < end; n++) {
            append(appender, writer, n);
            ledger.putInt(4 * writer, n + 1);
            if (n == 0) out.println("writing");
        }
    }

    static MappedByteBuffer mapLedger(String path) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path, "rw")) {
            MappedByteBuffer ledger = file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, file.length());
            ledger.order(ByteOrder.LITTLE_ENDIAN);
            return ledger;
        }
    }

    static String appendOne(String path, String writer, String start) {
        try (ChronicleQueue queue = open(path, start);
                ExcerptAppender appender = queue.createAppender()) {
            append(appender, Integer.parseInt(writer), 0);
        }
        return "";
    }

    /** The count of messages, and a hash of their indexes and numbers. */
    static String digest(String path) {
        int total = 0;
        int hash = 0;
        try (ChronicleQueue queue = ChronicleQueue.single(path);
                ExcerptTailer tailer = queue.createTailer()) {
            for (; ; total++) {
                try (DocumentContext document = tailer.readingDocument()) {
                    if (!document.isPresent()) return total + " " + hash;
                    ValueIn in = document.wire().getValueIn();
                    int[] parts = {(int) (document.index() >> 32), (int) document.index(), in.int32(), in.int32()};
                    if (!filler(parts[2], parts[3]).equals(in.text())) throw new AssertionError("a torn message");
                    for (int part : parts) hash = hash * 31 + part;
                }
            }
        }
    }

    private static ChronicleQueue open(String path, String start) {
        long origin = Long.parseLong(start);
        return ChronicleQueue.singleBuilder(path).rollCycle(TestRollCycles.TEST8_DAILY).timeoutMS(2000)
                .timeProvider(() -> (System.currentTimeMillis() - origin) * 4_320_000).build();
    }

    private static void append(ExcerptAppender appender, int writer, int n) {
        try (DocumentContext document = appender.writingDocument()) {
            document.wire().getValueOut().int32(writer).getValueOut().int32(n).getValueOut().text(filler(writer, n));
        }
    }

    private static String filler(int writer, int n) {
        int length = (int) ((n * 7919L + writer) % 200);
        return String.valueOf((char) ('a' + n % 26)).repeat(n % 50 == 0 ? length * 100 : length);
    }
}
