package chroniclewirets.interop;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZonedDateTime;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.wire.ValueIn;
import net.openhft.chronicle.wire.ValueOut;
import net.openhft.chronicle.wire.Wire;
import net.openhft.chronicle.wire.WireIn;
import net.openhft.chronicle.wire.WireOut;

/** Makes the calls that a test spells out, each as a name and an argument. Floats travel as their bits. */
final class Script {
    private final Iterator<String> words;

    private Script(List<String> words) {
        this.words = words.iterator();
    }

    static String write(String wireType, List<String> words) {
        Wire wire = Wiring.empty(wireType);
        new Script(words).writeFields(wire);
        return Wiring.hexOf(wire);
    }

    /** Throws unless the data reads as the values of the script. */
    static String check(String wireType, String hex, List<String> words) {
        new Script(words).checkFields(Wiring.holding(wireType, hex));
        return "";
    }

    private String nextCall() {
        return words.hasNext() ? words.next() : "end";
    }

    private void writeFields(WireOut wire) {
        for (String call = nextCall(); !call.equals("end"); call = nextCall()) {
            String argument = words.next();
            switch (call) {
                case "write" -> writeValue(wire.write(argument), words.next());
                case "writeEventName" -> writeValue(wire.writeEventName(argument), words.next());
                case "writeEventId" -> writeValue(wire.writeEventId(Integer.parseInt(argument)), words.next());
                case "writeEvent" -> writeValue(wire.writeEvent(Object.class, Integer.valueOf(argument)), words.next());
                case "writeComment" -> wire.writeComment(argument);
                case "addPadding" -> wire.addPadding(Integer.parseInt(argument));
                case "writeAlignTo" -> wire.writeAlignTo(Integer.parseInt(argument), 0);
                case "padToCacheAlign" -> wire.padToCacheAlign();
                case "dropDefault" -> wire.dropDefault(true);
                case "data" -> wire.writeDocument(false, this::writeFields);
                case "metaData" -> wire.writeDocument(true, this::writeFields);
                case "notComplete" -> wire.writeNotCompleteDocument(false, this::writeFields);
                default -> throw new IllegalArgumentException(call);
            }
        }
    }

    private void writeValue(ValueOut out, String call) {
        String argument = words.next();
        switch (call) {
            case "null" -> out.nu11();
            case "bool" -> out.bool(Boolean.valueOf(argument));
            case "int8" -> out.int8(Byte.parseByte(argument));
            case "uint8" -> out.uint8(Integer.parseInt(argument));
            case "int16" -> out.int16(Short.parseShort(argument));
            case "uint16" -> out.uint16(Integer.parseInt(argument));
            case "int32" -> out.int32(Integer.parseInt(argument));
            case "uint32" -> out.uint32(Long.parseLong(argument));
            case "int64" -> out.int64(Long.parseLong(argument));
            case "float32" -> out.float32((float) doubleOf(argument));
            case "float64" -> out.float64(doubleOf(argument));
            case "fixedInt8" -> out.fixedInt8(Byte.parseByte(argument));
            case "fixedInt16" -> out.fixedInt16(Short.parseShort(argument));
            case "fixedInt32" -> out.fixedInt32(Integer.parseInt(argument));
            case "fixedInt64" -> out.fixedInt64(Long.parseLong(argument));
            case "fixedFloat32" -> out.fixedFloat32((float) doubleOf(argument));
            case "fixedFloat64" -> out.fixedFloat64(doubleOf(argument));
            case "int64_0x" -> out.int64_0x(Long.parseLong(argument));
            case "int64array" -> out.int64array(Long.parseLong(argument));
            case "text" -> out.text(argument);
            case "bytes" -> out.bytes(HexFormat.of().parseHex(argument));
            case "bytesStore" -> out.bytes(bytesOf(argument));
            case "byteArrayObject" -> out.object(HexFormat.of().parseHex(argument));
            case "gzip", "lzw" -> out.compress(call, bytesOf(argument));
            case "uuid" -> out.uuid(UUID.fromString(argument));
            case "date" -> out.date(LocalDate.parse(argument));
            case "time" -> out.time(LocalTime.parse(argument));
            case "dateTime" -> out.dateTime(LocalDateTime.parse(argument));
            case "zonedDateTime" -> out.zonedDateTime(ZonedDateTime.parse(argument));
            case "typeLiteral" -> out.typeLiteral(argument);
            case "marshallable" -> out.marshallable((WireOut wire) -> writeFields(wire));
            case "sequence" -> out.sequence(items -> {
                for (String item = nextCall(); !item.equals("end"); item = nextCall()) writeValue(items, item);
            });
            default -> throw new IllegalArgumentException(call);
        }
    }

    private void checkFields(WireIn wire) {
        for (String call = nextCall(); !call.equals("end"); call = nextCall()) {
            String argument = words.next();
            if (call.equals("write") || call.equals("writeEventName")) checkValue(wire.read(argument), words.next());
        }
    }

    private void checkValue(ValueIn in, String call) {
        String argument = words.next();
        switch (call) {
            case "null" -> expect(null, in.text());
            case "bool" -> expect(Boolean.valueOf(argument), in.bool());
            case "int8", "fixedInt8" -> expect(Byte.valueOf(argument), in.int8());
            case "int16", "fixedInt16" -> expect(Short.valueOf(argument), in.int16());
            case "uint8", "uint16", "int32", "fixedInt32" -> expect(Integer.valueOf(argument), in.int32());
            case "uint32", "int64", "fixedInt64", "int64_0x" -> expect(Long.valueOf(argument), in.int64());
            case "float32", "fixedFloat32" -> expect((float) doubleOf(argument), in.float32());
            case "float64", "fixedFloat64" -> expect(doubleOf(argument), in.float64());
            case "text" -> expect(argument, in.text());
            case "bytes" -> expect(argument, HexFormat.of().formatHex(in.bytes()));
            case "gzip", "lzw", "bytesStore" -> expect(bytesOf(argument).toString(), in.text());
            case "uuid" -> expect(UUID.fromString(argument), in.uuid());
            case "date" -> expect(LocalDate.parse(argument), in.date());
            case "time" -> expect(LocalTime.parse(argument), in.time());
            case "dateTime" -> expect(LocalDateTime.parse(argument), in.dateTime());
            case "zonedDateTime" -> expect(ZonedDateTime.parse(argument), in.zonedDateTime());
            case "typeLiteral" -> expect(argument, in.typeLiteral().getName());
            case "marshallable" -> in.marshallable(this::checkFields);
            case "sequence" -> in.sequence(this, (script, items) -> {
                for (String item = nextCall(); !item.equals("end"); item = nextCall()) {
                    expect(true, items.hasNextSequenceItem());
                    checkValue(items, item);
                }
            });
            default -> throw new IllegalArgumentException(call);
        }
    }

    private static void expect(Object expected, Object found) {
        if (!Objects.equals(expected, found)) throw new AssertionError("expected " + expected + ", found " + found);
    }

    private static double doubleOf(String bits) {
        return Double.longBitsToDouble(Long.parseLong(bits));
    }

    private static Bytes<?> bytesOf(String hex) {
        return Bytes.wrapForRead(HexFormat.of().parseHex(hex));
    }
}
