package chroniclewirets.interop;

import chroniclewirets.interop.BenchShapes.Shape;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.List;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.wire.DocumentContext;
import net.openhft.chronicle.wire.SelfDescribingMarshallable;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireType;

/** Java's worker in the benchmark: bench/support/worker.js, on direct bytes and with one reused object. */
public final class Bench<T extends SelfDescribingMarshallable> {
    private static final long ROUND_NANOS = 50_000_000;
    private static final int KEY_STRIDE = 7919;

    private final Shape<T> shape;
    private final List<T> messages;
    private final T reused;
    private final Wire wire;

    private Bench(Shape<T> shape, String samples, String wireType) throws IOException {
        this.shape = shape;
        messages = shape.load(samples);
        reused = shape.create().get();
        wire = WireType.valueOf(wireType).apply(Bytes.allocateElasticDirect());
    }

    public static void main(String[] args) throws IOException {
        Bench<?> bench = new Bench<>(BenchShapes.named(args[0]), args[1], args[2]);
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = in.readLine()) != null; ) {
            String[] words = line.split("\t");
            double[] figures = switch (words[0]) {
                case "codec" -> bench.codec();
                case "queue" -> bench.queue(words[1], Integer.parseInt(words[2]));
                case "map" -> bench.map(words[1], Integer.parseInt(words[2]));
                case "send" -> bench.send(words[1], Integer.parseInt(words[2]), Long.parseLong(words[3]));
                case "receive" -> bench.receive(words[1], Integer.parseInt(words[2]));
                default -> throw new IllegalArgumentException(line);
            };
            System.out.println("figures " + Arrays.toString(figures));
        }
    }

    private double[] codec() {
        long start = System.nanoTime();
        long passes = 0;
        long bytes;
        double sum;
        do {
            sum = 0;
            bytes = 0;
            for (T message : messages) {
                wire.clear();
                wire.getValueOut().marshallable(message);
                bytes += wire.bytes().writePosition();
                wire.getValueIn().marshallable(reused);
                sum += shape.sum().applyAsDouble(reused);
            }
            passes++;
        } while (System.nanoTime() - start < ROUND_NANOS);
        return new double[] {sum, since(start, passes * messages.size()), (double) bytes / messages.size()};
    }

    private double[] queue(String folder, int count) {
        try (ChronicleQueue queue = ChronicleQueue.single(folder);
                ExcerptAppender appender = queue.createAppender();
                ExcerptTailer tailer = queue.createTailer()) {
            long start = System.nanoTime();
            for (int n = 0; n < count; n++) append(appender, message(n));
            double append = since(start, count);
            double sum = 0;
            start = System.nanoTime();
            while (tail(tailer)) sum += shape.sum().applyAsDouble(reused);
            return new double[] {sum, append, since(start, count)};
        }
    }

    private double[] map(String folder, int count) throws IOException {
        String[] keys = new String[count];
        Arrays.setAll(keys, n -> "key-" + n);
        try (ChronicleMap<CharSequence, T> map = ChronicleMap.of(CharSequence.class, shape.type())
                .entries(count)
                .averageKey(keys[count - 1])
                .averageValue(message(0))
                .maxBloatFactor(4)
                .putReturnsNull(true)
                .createPersistedTo(new File(folder, "map"))) {
            long start = System.nanoTime();
            for (int n = 0; n < count; n++) map.put(keys[n], message(n));
            double set = since(start, count);
            double sum = 0;
            Arrays.setAll(keys, n -> "key-" + (long) n * KEY_STRIDE % count);
            start = System.nanoTime();
            for (String key : keys) sum += shape.sum().applyAsDouble(map.getUsing(key, reused));
            return new double[] {sum, set, since(start, count)};
        }
    }

    private double[] send(String folder, int count, long interval) {
        try (ChronicleQueue queue = ChronicleQueue.single(folder); ExcerptAppender appender = queue.createAppender()) {
            long due = System.nanoTime();
            for (int n = 0; n < count; n++) {
                due += interval;
                while (System.nanoTime() < due) Thread.onSpinWait();
                ((Order) message(n)).time = due;
                append(appender, message(n));
            }
        }
        return new double[0];
    }

    /** The first third is for warming up. */
    private double[] receive(String folder, int count) {
        double[] delays = new double[count];
        double sum = 0;
        try (ChronicleQueue queue = ChronicleQueue.single(folder); ExcerptTailer tailer = queue.createTailer()) {
            for (int n = 0; n < count; ) {
                if (!tail(tailer)) continue;
                delays[n++] = System.nanoTime() - ((Order) reused).time;
                sum += shape.sum().applyAsDouble(reused);
            }
        }
        double[] kept = Arrays.copyOfRange(delays, count / 3, count);
        Arrays.sort(kept);
        return new double[] {sum, at(kept, 0.5), at(kept, 0.99), at(kept, 0.999)};
    }

    private T message(int n) {
        return messages.get(n % messages.size());
    }

    private void append(ExcerptAppender appender, T message) {
        try (DocumentContext document = appender.writingDocument()) {
            document.wire().getValueOut().marshallable(message);
        }
    }

    private boolean tail(ExcerptTailer tailer) {
        try (DocumentContext document = tailer.readingDocument()) {
            return document.isPresent() && document.wire().getValueIn().marshallable(reused);
        }
    }

    private static double at(double[] sorted, double fraction) {
        return sorted[(int) Math.round(fraction * (sorted.length - 1))];
    }

    private static double since(long start, long count) {
        return (double) (System.nanoTime() - start) / count;
    }
}
