package chroniclewirets.interop;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import net.openhft.chronicle.bytes.MethodId;
import net.openhft.chronicle.bytes.MethodReader;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.wire.DocumentContext;
import net.openhft.chronicle.wire.MarshallableIn;
import net.openhft.chronicle.wire.MarshallableOut;
import net.openhft.chronicle.wire.MessageHistory;
import net.openhft.chronicle.wire.VanillaMessageHistory;
import net.openhft.chronicle.wire.VanillaMethodWriterBuilder;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireType;

public final class MethodCommands {
    public interface Router {
        void ping();

        @MethodId(300)
        void say(String text);

        Router via(String hop);

        @MethodId(9)
        Channel route(String name, long priority);
    }

    public interface Channel {
        @MethodId(10)
        void send(String text);
    }

    /** `history` is none, bytes or named: the last is what Java writes with -Dhistory.self.describing. */
    static String writeLog(String wireType, String history) {
        Wire wire = Wiring.empty(wireType);
        // This also gives a text wire its plain documents.
        Router plain = wire.methodWriter(Router.class);
        if (history.equals("none")) {
            makeCalls(plain);
            return Wiring.hexOf(wire);
        }
        VanillaMessageHistory current = historyAt(99);
        current.useBytesMarshallable(history.equals("bytes"));
        current.addSource(1, 0x4d4500000007L);
        current.addTiming(1676439109857123459L);
        current.addTiming(98);
        return withHistory(current, () -> {
            VanillaMethodWriterBuilder<Router> builder = new VanillaMethodWriterBuilder<>(Router.class, WireType.valueOf(wireType), () -> null);
            builder.marshallableOut(recordingHistory(wire));
            makeCalls(builder.get());
            return Wiring.hexOf(wire);
        });
    }

    static String readLog(String wireType, String hex) {
        return replay(Wiring.holding(wireType, hex));
    }

    static String writeQueue(String path, String sourceId) {
        try (ChronicleQueue queue = open(path, sourceId); ExcerptAppender appender = queue.createAppender()) {
            return withHistory(historyAt(10), () -> {
                makeCalls(appender.methodWriter(Router.class));
                return "";
            });
        }
    }

    static String readQueue(String path, String sourceId) {
        try (ChronicleQueue queue = open(path, sourceId); ExcerptTailer tailer = queue.createTailer()) {
            return replay(tailer);
        }
    }

    /** A service that passes each `say` on, with the system's own clock. Returns how many documents it read. */
    static String forward(String from, String sourceId, String to) {
        try (ChronicleQueue input = open(from, sourceId);
                ChronicleQueue output = open(to, "99");
                ExcerptTailer tailer = input.createTailer();
                ExcerptAppender appender = output.createAppender()) {
            Router out = appender.methodWriter(Router.class);
            return Integer.toString(readAll(tailer.methodReader(new Recorder() {
                @Override
                public void say(String text) {
                    out.say(text);
                }
            })));
        }
    }

    private static void makeCalls(Router router) {
        router.ping();
        router.say("hello");
        router.route("a", 2).send("hi");
        router.via("x").via("y").route("b", 3).send("far");
    }

    private static String replay(MarshallableIn in) {
        return withHistory(historyAt(500), () -> {
            Recorder recorder = new Recorder();
            readAll(in.methodReader(recorder));
            return String.join("\n", recorder.calls);
        });
    }

    private static int readAll(MethodReader reader) {
        int count = 0;
        while (reader.readOne()) count++;
        return count;
    }

    private static ChronicleQueue open(String path, String sourceId) {
        return ChronicleQueue.singleBuilder(path).sourceId(Integer.parseInt(sourceId)).build();
    }

    private static VanillaMessageHistory historyAt(long nanos) {
        VanillaMessageHistory history = new VanillaMessageHistory() {
            @Override
            protected long nanoTime() {
                return nanos;
            }
        };
        history.addSourceDetails(true);
        return history;
    }

    private static String withHistory(MessageHistory history, Supplier<String> action) {
        MessageHistory.set(history);
        try {
            return action.get();
        } finally {
            MessageHistory.clear();
        }
    }

    /** Of Java's own outputs, only a queue records history. */
    private static MarshallableOut recordingHistory(Wire wire) {
        return new MarshallableOut() {
            @Override
            public DocumentContext writingDocument(boolean metaData) {
                return wire.writingDocument(metaData);
            }

            @Override
            public DocumentContext acquireWritingDocument(boolean metaData) {
                return wire.acquireWritingDocument(metaData);
            }

            @Override
            public boolean recordHistory() {
                return true;
            }
        };
    }

    /** Notes each call, and after the last of a document the history that came with it. */
    public static class Recorder implements Router {
        final List<String> calls = new ArrayList<>();
        private String chain = "";

        @Override
        public void ping() {
            note("ping");
        }

        @Override
        public void say(String text) {
            note("say " + text);
        }

        @Override
        public Router via(String hop) {
            chain += "via " + hop + " ";
            return this;
        }

        @Override
        public Channel route(String name, long priority) {
            return text -> note("route " + name + " " + priority + " send " + text);
        }

        private void note(String call) {
            MessageHistory history = MessageHistory.get();
            StringBuilder line = new StringBuilder(chain + call + " |");
            for (int i = 0; i < history.sources(); i++) line.append(" " + history.sourceId(i) + "=" + history.sourceIndex(i));
            line.append(" |");
            for (int i = 0; i < history.timings(); i++) line.append(" " + history.timing(i));
            calls.add(line.toString());
            chain = "";
        }
    }
}
