package chroniclewirets.interop;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import net.openhft.chronicle.core.values.LongValue;
import net.openhft.chronicle.hash.serialization.ListMarshaller;
import net.openhft.chronicle.hash.serialization.MapMarshaller;
import net.openhft.chronicle.hash.serialization.SetMarshaller;
import net.openhft.chronicle.hash.serialization.impl.CharSequenceBytesWriter;
import net.openhft.chronicle.hash.serialization.impl.DoubleMarshaller;
import net.openhft.chronicle.hash.serialization.impl.IntegerMarshaller;
import net.openhft.chronicle.hash.serialization.impl.MarshallableReaderWriter;
import net.openhft.chronicle.hash.serialization.impl.StringBytesReader;
import net.openhft.chronicle.hash.serialization.impl.TypedMarshallableReaderWriter;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;
import net.openhft.chronicle.set.ChronicleSet;
import net.openhft.chronicle.values.Values;

/** Keys and values travel as text. A row is a key and a value, parted by `=`. */
@SuppressWarnings({"unchecked", "rawtypes"})
final class MapCommands {
    /** A flyweight that is wider than one atomic word. */
    public interface Pair {
        long getFirst();

        void setFirst(long first);

        long getSecond();

        void setSecond(long second);
    }

    private record Kind(Class type, Function<String, Object> parse) {}

    private static final Map<String, Kind> KINDS = Map.ofEntries(
            Map.entry("string", new Kind(String.class, text -> text)),
            Map.entry("chars", new Kind(CharSequence.class, text -> text)),
            Map.entry("int", new Kind(Integer.class, Integer::valueOf)),
            Map.entry("long", new Kind(Long.class, Long::valueOf)),
            Map.entry("double", new Kind(Double.class, Double::valueOf)),
            Map.entry("boolean", new Kind(Boolean.class, Boolean::valueOf)),
            Map.entry("bytes", new Kind(byte[].class, HexFormat.of()::parseHex)),
            Map.entry("order", new Kind(Order.class, Order::fromRow)),
            Map.entry("wireOrder", new Kind(Order.class, Order::fromRow)),
            Map.entry("typedOrder", new Kind(Order.class, Order::fromRow)),
            Map.entry("list", new Kind(List.class, text -> Arrays.asList(text.split(",")))),
            Map.entry("set", new Kind(Set.class, text -> new HashSet<>(List.of(Integer.valueOf(text))))),
            Map.entry("map", new Kind(Map.class, text -> new HashMap<>(Map.of(text, 0.5)))),
            Map.entry("serializable", new Kind(java.math.BigDecimal.class, java.math.BigDecimal::new)));

    private static final Set<String> CONSTANT_SIZES = Set.of("int", "long", "double", "boolean");

    private static ChronicleMap held;
    private static Pair bound;

    /** An empty value removes the key. Returns how many further tiers are in use. */
    static String put(String path, String key, String value, String segments, String rows) throws IOException {
        ChronicleMapBuilder builder = builder(key, value).entries(300).maxBloatFactor(200).actualSegments(Integer.parseInt(segments));
        try (ChronicleMap map = builder.createPersistedTo(new File(path))) {
            for (String row : rows.split("\n")) {
                String[] cells = row.split("=", -1);
                Object parsed = KINDS.get(key).parse.apply(cells[0]);
                if (cells[1].isEmpty()) map.remove(parsed);
                else map.put(parsed, KINDS.get(value).parse.apply(cells[1]));
            }
            return Long.toString(((net.openhft.chronicle.map.VanillaChronicleMap) map).globalMutableState().getExtraTiersInUse());
        }
    }

    /** Each entry is found by iteration, and then again by its key. */
    static String list(String path) throws IOException {
        List<String> rows = new ArrayList<>();
        try (ChronicleMap<Object, Object> map = open(path)) {
            for (Object key : map.keySet()) rows.add(show(key) + "=" + show(map.get(key)));
            if (rows.size() != map.size()) throw new AssertionError("the size is " + map.size());
        }
        return String.join("\n", rows);
    }

    static String size(String path) throws IOException {
        return Integer.toString(list(path).split("\n").length);
    }

    /** Java's recovery drops each entry whose checksum or place it thinks wrong. */
    static String recover(String path) throws IOException {
        try (ChronicleMap map = ChronicleMap.of(Object.class, Object.class).recoverPersistedTo(new File(path), false, corruption -> {})) {
            return Integer.toString(map.size());
        }
    }

    static String addToSet(String path, String key) throws IOException {
        try (ChronicleSet<String> set = ChronicleSet.of(String.class).entries(100).averageKeySize(10).createPersistedTo(new File(path))) {
            set.add(key);
            return new TreeSet<>(set).toString();
        }
    }

    /** Adds one to each of some keys in turn, until a time, and returns how often. A LongValue is added to with no lock. */
    static String count(String path, String keys, String endMillis) throws IOException {
        int done = 0;
        try (ChronicleMap<Object, Object> map = open(path)) {
            LongValue counter = map.valueClass().equals(LongValue.class) ? Values.newNativeReference(LongValue.class) : null;
            for (; System.currentTimeMillis() < Long.parseLong(endMillis); done++) {
                String key = "counter " + done % Integer.parseInt(keys);
                if (counter == null) map.merge(key, 1L, (a, b) -> (Long) a + (Long) b);
                else increment((LongValue) map.acquireUsing(key, counter));
            }
        }
        return Integer.toString(done);
    }

    /** Keeps the map open, and a flyweight bound to the key "pair". */
    static String bind(String path) throws IOException {
        held = ChronicleMap.of(String.class, Pair.class).entries(10).averageKeySize(5).sparseFile(true).createPersistedTo(new File(path));
        bound = (Pair) held.acquireUsing("pair", Values.newNativeReference(Pair.class));
        bound.setFirst(1);
        return "";
    }

    static String release() {
        String seen = bound.getFirst() + " " + bound.getSecond();
        held.close();
        return seen;
    }

    private static void increment(LongValue counter) {
        for (long seen = counter.getVolatileValue(); !counter.compareAndSwapValue(seen, seen + 1); ) seen = counter.getVolatileValue();
    }

    private static ChronicleMap<Object, Object> open(String path) throws IOException {
        return ChronicleMap.of(Object.class, Object.class).createPersistedTo(new File(path));
    }

    private static ChronicleMapBuilder builder(String key, String value) {
        ChronicleMapBuilder builder = ChronicleMap.of(KINDS.get(key).type, KINDS.get(value).type);
        if (!CONSTANT_SIZES.contains(key)) builder.averageKeySize(12);
        if (!CONSTANT_SIZES.contains(value)) builder.averageValueSize(30);
        StringBytesReader reader = new StringBytesReader();
        CharSequenceBytesWriter writer = CharSequenceBytesWriter.INSTANCE;
        return switch (value) {
            case "wireOrder" -> builder.valueMarshaller(new MarshallableReaderWriter<>(Order.class));
            case "typedOrder" -> builder.valueMarshaller(new TypedMarshallableReaderWriter<>(Order.class));
            case "list" -> builder.valueMarshaller(ListMarshaller.of(reader, writer));
            case "set" -> builder.valueMarshaller(SetMarshaller.of(IntegerMarshaller.INSTANCE));
            case "map" -> builder.valueMarshaller(new MapMarshaller<>(reader, writer, DoubleMarshaller.INSTANCE, DoubleMarshaller.INSTANCE));
            default -> builder;
        };
    }

    private static String show(Object value) {
        if (value instanceof Order order) return order.toRow();
        if (value instanceof byte[] bytes) return HexFormat.of().formatHex(bytes);
        if (value instanceof LongValue counter) return Long.toString(counter.getValue());
        if (value instanceof List<?> list) return String.join(",", (List<String>) list);
        if (value instanceof Set<?> set) return set.iterator().next().toString();
        if (value instanceof Map<?, ?> map) return new TreeMap<>(map).firstKey().toString();
        return String.valueOf(value);
    }
}
