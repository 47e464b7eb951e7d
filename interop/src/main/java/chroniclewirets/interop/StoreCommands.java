package chroniclewirets.interop;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import net.openhft.chronicle.core.time.SystemTimeProvider;
import net.openhft.chronicle.core.time.TimeProvider;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.queue.RollCycle;
import net.openhft.chronicle.queue.RollCycles;
import net.openhft.chronicle.queue.TailerDirection;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueueBuilder;
import net.openhft.chronicle.wire.DocumentContext;

final class StoreCommands {
    /** Appends an order a row. The clock starts at `startMillis` and moves by `stepMillis`, or is the real one at 0. */
    static String append(String path, String rollCycle, long startMillis, long stepMillis, String rows) {
        AtomicLong now = new AtomicLong(startMillis);
        TimeProvider clock = startMillis == 0 ? SystemTimeProvider.INSTANCE : now::get;
        List<String> indexes = new ArrayList<>();
        try (ChronicleQueue queue = ChronicleQueue.singleBuilder(path).rollCycle(named(rollCycle)).timeProvider(clock).build();
                ExcerptAppender appender = queue.createAppender()) {
            for (String row : rows.split("\n")) {
                try (DocumentContext document = appender.writingDocument()) {
                    document.wire().writeEventName("order").marshallable(Order.fromRow(row));
                }
                indexes.add(Long.toString(appender.lastIndexAppended()));
                now.addAndGet(stepMillis);
            }
        }
        return String.join("\n", indexes);
    }

    /** `mode` is forward, backward or read-only. */
    static String tail(String path, String mode) {
        List<String> rows = new ArrayList<>();
        try (ChronicleQueue queue = SingleChronicleQueueBuilder.binary(path).readOnly(mode.equals("read-only")).build();
                ExcerptTailer tailer = queue.createTailer()) {
            if (mode.equals("backward")) tailer.direction(TailerDirection.BACKWARD).toEnd();
            for (String row = next(tailer); row != null; row = next(tailer)) rows.add(row);
        }
        return String.join("\n", rows);
    }

    static String seek(String path, String indexes) {
        List<String> rows = new ArrayList<>();
        try (ChronicleQueue queue = ChronicleQueue.single(path);
                ExcerptTailer tailer = queue.createTailer()) {
            for (String index : indexes.split("\n")) rows.add(tailer.moveToIndex(Long.parseLong(index)) ? next(tailer) : "none");
        }
        return String.join("\n", rows);
    }

    /** Java's own account of the files, index arrays included. */
    static String dump(String path) {
        try (ChronicleQueue queue = ChronicleQueue.single(path)) {
            return queue.dump();
        }
    }

    static String rollCycles() {
        List<String> rows = new ArrayList<>();
        for (RollCycle cycle : RollCycles.all()) rows.add(cycle.toString());
        return String.join("\n", rows);
    }

    private static String next(ExcerptTailer tailer) {
        try (DocumentContext document = tailer.readingDocument()) {
            if (!document.isPresent()) return null;
            return document.index() + "\t" + document.wire().read("order").object(Order.class).toRow();
        }
    }

    static RollCycle named(String name) {
        for (RollCycle cycle : RollCycles.all()) if (cycle.toString().equals(name)) return cycle;
        throw new IllegalArgumentException(name);
    }
}
