package chroniclewirets.interop;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.queue.rollcycles.TestRollCycles;
import net.openhft.chronicle.wire.DocumentContext;

/** Queues whose messages are texts. A result has a line for each, with its index first. */
final class QueueCommands {
    static String appendAt(String path, String rollCycle, String epoch, String times) {
        AtomicLong now = new AtomicLong(Long.parseLong(times.split("\n")[0]));
        List<String> rows = new ArrayList<>();
        try (ChronicleQueue queue = ChronicleQueue.singleBuilder(path).rollCycle(StoreCommands.named(rollCycle))
                        .epoch(Long.parseLong(epoch)).timeProvider(now::get).build();
                ExcerptAppender appender = queue.createAppender()) {
            for (String time : times.split("\n")) {
                now.set(Long.parseLong(time));
                appender.writeText(time);
                rows.add(appender.lastIndexAppended() + "\t" + time);
            }
        }
        return String.join("\n", rows);
    }

    /** Appends in bursts, by the real clock, until a time. */
    static String appendUntil(String path, String writer, String endMillis) {
        List<String> rows = new ArrayList<>();
        try (ChronicleQueue queue = secondly(path);
                ExcerptAppender appender = queue.createAppender()) {
            for (int n = 0; System.currentTimeMillis() < Long.parseLong(endMillis); n++) {
                appender.writeText(writer + " " + n);
                rows.add(appender.lastIndexAppended() + "\t" + writer + " " + n);
                if (n % 20 == 0) LockSupport.parkNanos(1_000_000);
            }
        }
        return String.join("\n", rows);
    }

    /** Tails while others write, up to the message "end". */
    static String follow(String path) {
        List<String> rows = new ArrayList<>();
        try (ChronicleQueue queue = secondly(path);
                ExcerptTailer tailer = queue.createTailer()) {
            while (rows.isEmpty() || !rows.get(rows.size() - 1).endsWith("\tend")) {
                String row = next(tailer);
                if (row == null) LockSupport.parkNanos(1_000_000);
                else rows.add(row);
            }
        }
        return String.join("\n", rows);
    }

    /** An empty name is a tailer with none. */
    static String read(String path, String name, String most) {
        List<String> rows = new ArrayList<>();
        try (ChronicleQueue queue = ChronicleQueue.single(path);
                ExcerptTailer tailer = name.isEmpty() ? queue.createTailer() : queue.createTailer(name)) {
            for (String row; rows.size() < Integer.parseInt(most) && (row = next(tailer)) != null; ) rows.add(row);
        }
        return String.join("\n", rows);
    }

    static String namedTailers(String path) {
        try (SingleChronicleQueue queue = ChronicleQueue.singleBuilder(path).build()) {
            TreeMap<String, Long> tailers = new TreeMap<>();
            queue.metaStore().forEachKey(tailers, (found, key, value) -> {
                if (key.toString().startsWith("index.")) found.put(key.toString().substring(6), value.int64());
            });
            return tailers.toString();
        }
    }

    static String count(String path, String from, String to) {
        try (SingleChronicleQueue queue = ChronicleQueue.singleBuilder(path).build()) {
            return Long.toString(queue.countExcerpts(Long.parseLong(from), Long.parseLong(to)));
        }
    }

    /** Appends a copy of each raw message, and returns their lengths. */
    static String repeatBytes(String path, String blockSize) {
        List<Bytes<?>> messages = new ArrayList<>();
        try (ChronicleQueue queue = ChronicleQueue.singleBuilder(path).blockSize(Long.parseLong(blockSize)).build();
                ExcerptTailer tailer = queue.createTailer();
                ExcerptAppender appender = queue.createAppender()) {
            for (Bytes<?> bytes; tailer.readBytes(bytes = Bytes.allocateElasticOnHeap()); ) messages.add(bytes);
            for (Bytes<?> bytes : messages) appender.writeBytes(bytes);
        }
        return messages.stream().map(Bytes::readRemaining).toList().toString();
    }

    /** Starts a message and leaves it open, so the write lock stays held. */
    static String holdLock(String path) {
        ChronicleQueue.single(path).createAppender().writingDocument().wire().getValueOut().text("a fragment");
        return Long.toString(ProcessHandle.current().pid());
    }

    private static ChronicleQueue secondly(String path) {
        return ChronicleQueue.singleBuilder(path).rollCycle(TestRollCycles.TEST_SECONDLY).build();
    }

    private static String next(ExcerptTailer tailer) {
        try (DocumentContext document = tailer.readingDocument()) {
            return document.isPresent() ? document.index() + "\t" + document.wire().getValueIn().text() : null;
        }
    }
}
