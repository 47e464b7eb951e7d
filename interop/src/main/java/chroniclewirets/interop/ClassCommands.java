package chroniclewirets.interop;

import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import net.openhft.chronicle.core.pool.ClassAliasPool;
import net.openhft.chronicle.wire.AsMarshallable;
import net.openhft.chronicle.wire.Base32LongConverter;
import net.openhft.chronicle.wire.BytesInBinaryMarshallable;
import net.openhft.chronicle.wire.DynamicEnum;
import net.openhft.chronicle.wire.LongConversion;
import net.openhft.chronicle.wire.MicroDurationLongConverter;
import net.openhft.chronicle.wire.MicroTimestampLongConverter;
import net.openhft.chronicle.wire.MilliTimestampLongConverter;
import net.openhft.chronicle.wire.NanoDurationLongConverter;
import net.openhft.chronicle.wire.SelfDescribingMarshallable;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.converter.Base16;
import net.openhft.chronicle.wire.converter.Base64;
import net.openhft.chronicle.wire.converter.Base85;
import net.openhft.chronicle.wire.converter.NanoTime;
import net.openhft.chronicle.wire.converter.ShortText;

@SuppressWarnings("deprecation")
public final class ClassCommands {
    static {
        ClassAliasPool.CLASS_ALIASES.addAlias(
                Converted.class, Packed.class, Point.class, Shape.class, Circle.class, Desk.class, Drawing.class);
    }

    /** Reads each tagged object of a list parted by spaces, and writes it to a wire of its own. */
    static String recode(String from, String hexes, String to) {
        return Arrays.stream(hexes.split(" ")).map(hex -> {
            Wire wire = Wiring.empty(to);
            wire.getValueOut().object(Wiring.holding(from, hex).getValueIn().object());
            return Wiring.hexOf(wire);
        }).collect(Collectors.joining(" "));
    }

    public static class Converted extends SelfDescribingMarshallable {
        @NanoTime long nanoTime;
        @LongConversion(MicroTimestampLongConverter.class) long microTime;
        @LongConversion(MilliTimestampLongConverter.class) long milliTime;
        @LongConversion(NanoDurationLongConverter.class) long nanoDuration;
        @LongConversion(MicroDurationLongConverter.class) long microDuration;
        @Base16 long base16;
        @LongConversion(Base32LongConverter.class) long base32;
        @Base64 long base64;
        @Base85 long base85;
        @ShortText long shortText;
        @Base16 short narrow;
    }

    public static class Point extends BytesInBinaryMarshallable {
        int x;
        float y;
    }

    public static class Packed extends BytesInBinaryMarshallable {
        boolean flag;
        byte small;
        short medium;
        @NanoTime long time;
        double price;
        String text;
        Side side;
        Long boxed;
        UUID id;
        byte[] blob;
        Point point = new Point();
        List<Point> points = new ArrayList<>();
        Map<String, Long> counts = new LinkedHashMap<>();
    }

    public static class Shape extends SelfDescribingMarshallable {
        String colour;
    }

    public static class Circle extends Shape {
        double radius;
    }

    public static class Desk extends SelfDescribingMarshallable implements DynamicEnum {
        public static final Desk RATES = new Desk("RATES", 3);
        String name;
        int floor;

        Desk(String name, int floor) {
            this.name = name;
            this.floor = floor;
        }

        @Override
        public String name() {
            return name;
        }

        @Override
        public int ordinal() {
            return -1;
        }
    }

    public static class Drawing extends SelfDescribingMarshallable {
        Shape main;
        List<Shape> others = new ArrayList<>();
        Set<String> labels = new LinkedHashSet<>();
        Desk owner;
        @AsMarshallable Desk details;
        ZonedDateTime saved;
        Date opened;
    }
}
